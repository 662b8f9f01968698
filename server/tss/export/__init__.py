"""Internal. LaTeX, graphs and JSON."""
