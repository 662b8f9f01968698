"""Runs rules on closed terms, for `step` and `lts`. No verdict rests on this package.

`stepper` lists the transitions of one term, and `lts` those of every term that it reaches. Both try `forward`
first, which is quick but covers only plain rules. Otherwise `resolution` searches for answers, and
`three_valued` decides their negative premises.
"""
