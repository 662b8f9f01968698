"""What the theorems are about: the terms, sorts, functions and rules of a specification, in Coq."""
