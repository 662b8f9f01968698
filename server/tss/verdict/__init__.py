"""Internal. Proofs that a property holds, and witnesses that it fails."""
