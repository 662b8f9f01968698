"""Internal. Terms, rules, unification, arithmetic and termination; knows nothing of text."""
