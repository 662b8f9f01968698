"""Turns the evidence for a verdict into a script.

The evidence says which claims, lemmas and derivations to use. The steps between them are found again here,
on a model of Coq's goal in which each step is one that a tactic is known to take. So a script is written only
once it has been played through to its end, and Coq need not be installed to tell what can be certified.
"""
