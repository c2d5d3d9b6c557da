"""The orbits of the projective group: its absolute invariant, the Riccati minimal polynomials, all semi-invariants."""
