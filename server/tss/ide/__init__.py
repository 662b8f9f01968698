"""Internal. Editor features as plain data: hover, completion, rename, fixes and the formatter."""
