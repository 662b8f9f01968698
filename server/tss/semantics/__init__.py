"""Internal. Proof search and the proof checker."""
