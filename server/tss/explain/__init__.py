"""Internal. The wording of reasons and arguments."""
