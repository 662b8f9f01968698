"""Runs rules on closed terms, for `step`, `lts` and `run`. No verdict rests on this package.

`stepper` lists the transitions of one term, `lts` those of every term that it reaches, and `runs` follows one
path. All try `forward` first, which runs `compiled` rules and is quick, but needs every value to be closed.
Otherwise the `resolver` has `resolution` search for answers, and `three_valued` decide their negative
premises.
"""
