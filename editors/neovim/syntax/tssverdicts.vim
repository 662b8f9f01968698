" The pages of :TssVerdicts and :TssVerify. Only what is checked has a mark, and so a colour.
syntax match DiagnosticOk /^✓ .*/
syntax match DiagnosticError /^✗ .*/
syntax match DiagnosticWarn /^? .*/
syntax match Comment /^Not checked, .*\|^Words used here$\|^  It asks for .*/
syntax match Comment /\%(^  [a-z-]\+ \+\%(yes\|no\|unknown\) \+\)\@<=finitely .*/
syntax match Identifier /`[^`]*`/
let b:current_syntax = 'tssverdicts'
