"""Shows that a graph of calls has no infinite chain. The stratification and the prover both ask this."""
