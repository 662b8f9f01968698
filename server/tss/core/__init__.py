"""Internal. What a specification is: terms, the signature, rules, conditions and properties."""
