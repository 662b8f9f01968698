"""Internal. Unification, arithmetic, termination, and rules read as Horn clauses."""
