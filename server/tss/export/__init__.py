"""Internal. LaTeX, DOT and Aldebaran."""
