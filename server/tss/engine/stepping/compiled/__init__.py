"""Rules and equations as closures over closed terms. `forward` runs on these.

What can be decided from the text of a rule is decided once: which variables have values at each point, in
what order its premises and conditions are tried, and which sorts need no checking.

| Module | Turns | Into |
|---|---|---|
| `patterns` | a pattern | a matcher |
| `dispatch` | many patterns | a look-up of those that may match |
| `building`, `checks` | a term, a condition | its value, its truth |
| `functions` | equations | the values that `core.evaluation` defines |
| `contexts` | a sort of contexts | the ways to split a term |
| `names` | a binder, a substitution, `fn` | its value |
| `orbits`, `openings`, `environments` | a choice of any name | a few names to try |
| `plans` | a rule | a chain of `stages` |
| `loops` | the plan of a plain rule | one Python function |
"""
