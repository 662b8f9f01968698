" Names get their colours from the server, which knows what each is declared as.
if exists('b:current_syntax')
  finish
endif

syntax iskeyword @,48-57,_,',192-255
syntax match tssDeclaration /^\s*\zs\%(set\|var\|param\|const\|op\|relation\|predicate\|function\|condition\|rule\|check\|import\)\>/
syntax keyword tssKeyword in of left right where for not
syntax match tssProperty /\<\%(finite-branching\|finite-folding\|finite-bundling\|image-finite\|source-finite\|label-finite\|initials-finite\|finals-finite\|heads-finite\|tails-finite\|antecedents-finite\|consequents-finite\)\>/
syntax match tssNumber /\<\d\+\>/
syntax match tssArrow /-\/->\|--\?>\|--\|[→⟶↛]/
syntax match tssBar /^\s*[-─—]\{3,}\ze\s*\%(#\|$\)/
syntax match tssString /"[^"]*"\|“[^”]*”/
syntax match tssComment /#.*/ contains=@Spell

highlight default link tssDeclaration Keyword
highlight default link tssKeyword Keyword
highlight default link tssProperty Constant
highlight default link tssNumber Number
highlight default link tssArrow Special
highlight default link tssBar Delimiter
highlight default link tssString String
highlight default link tssComment Comment

let b:current_syntax = 'tss'
