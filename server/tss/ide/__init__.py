"""Internal. Diagnostics, hover and explanations as plain data."""
