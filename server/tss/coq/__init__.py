"""Writes a specification and its verdicts as a file that Coq checks.

`statement` translates the syntax and the rules, and has to be trusted. `proofs` turns evidence into scripts,
and does not: a fault there makes Coq reject the file. `document` puts the two together, and `verify` runs
Coq.
"""
