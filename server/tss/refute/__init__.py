"""Internal. Methods that show that a property fails, one to a module."""
