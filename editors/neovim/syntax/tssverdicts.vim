" The table that :TssVerdicts shows.
syntax match DiagnosticOk /✓ holds\|^✓ .*/
syntax match DiagnosticError /✗ fails\|^✗ .*/
syntax match DiagnosticWarn /? unknown\|^? .*/
syntax match Title /^Relation .*\|^Property .*/
let b:current_syntax = 'tssverdicts'
