"""Internal. The language server."""
