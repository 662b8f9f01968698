"""Internal. Proofs and witnesses as immutable data, and the checker that replays them."""
