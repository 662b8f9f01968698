" Names get their colours from the server, which knows what each is declared as.
if exists('b:current_syntax')
  finish
endif

syntax iskeyword @,48-57,_,',192-255
" An older file may have `sort`, `judgement` or `define` as a name, and begin a formula with it.
syntax match tssDeclaration /^\s*\zs\%(\%(sort\|judge\?ment\|define\)\%(\s\+[^-→⟶↛,)=+|.[:space:]]\)\@!\)\@!\%(set\|var\|param\|const\|op\|relation\|predicate\|function\|condition\|rule\|check\|import\|sort\|judgement\|judgment\|define\)\>/
syntax keyword tssKeyword in of left right level where for not
syntax match tssProperty /\<\%(finite-branching\|finite-folding\|finite-bundling\|image-finite\|source-finite\|label-finite\|initials-finite\|finals-finite\|heads-finite\|tails-finite\|antecedents-finite\|consequents-finite\)\>/
syntax match tssProperty /\<deterministic\>/
syntax match tssKeyword /\%(\[\|, \)\@2<=level\ze\s\+\d\|\s\@1<=\%(or\|notin\|div\|mod\)\ze\s/
syntax match tssOperator /::=\||->\|[⩴↦⊢∈∉⊆∪∩∖□♯]/
syntax match tssKeyword /\%(\[\|, \?\)\@2<=binds\ze\s\+\S\+\s\+in\s/
syntax match tssBuiltIn /\<f[nv]\ze(/
syntax match tssNumber /\<\d\+\>/
syntax match tssRuleName /\%(^\s*rule\s\+\)\@20<=\k\+\%(-\k\+\)*/
syntax match tssArrow /-\/->\|--\?>\|--\|[→⟶↛]/
syntax match tssBar /^\s*[-─—]\{3,}\ze\s*\%(#\|$\)/
syntax match tssString /"[^"]*"\|“[^”]*”/
syntax match tssComment /#.*/ contains=@Spell

highlight default link tssDeclaration Keyword
highlight default link tssKeyword Keyword
highlight default link tssProperty Constant
highlight default link tssOperator Operator
highlight default link tssBuiltIn Function
highlight default link tssRuleName Type
highlight default link tssNumber Number
highlight default link tssArrow Special
highlight default link tssBar Delimiter
highlight default link tssString String
highlight default link tssComment Comment

let b:current_syntax = 'tss'
