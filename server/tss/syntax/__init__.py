"""Internal. Text to a specification with spans, and terms back to text."""
