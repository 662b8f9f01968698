"""Internal. Rules and arguments as LaTeX."""
