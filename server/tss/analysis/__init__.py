"""Internal. The order in which methods are tried, and the verdicts of one reading of a file."""
