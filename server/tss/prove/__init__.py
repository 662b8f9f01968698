"""Internal. Methods that show that a property holds, one to a module."""
