"""Internal. Works out what undeclared names were meant to be, and writes their declarations.

`plans` puts the steps together. Sorts and sets come first, then the `metavariables` of productions and
judgements, and then the `unknowns` of rules and equations, whose `places` let `meanings` say what each is.
Each step writes into a `Draft`, which is read again, so no fix rests on a guess that does not parse.
"""
