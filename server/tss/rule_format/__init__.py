"""Internal. The rule format of the paper, one definition to a module."""
