"""Internal. Running rules: search, tabling, negation, and the steps of a term."""
