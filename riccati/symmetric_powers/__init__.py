"""Products of solutions: Kovacic's recurrence, Darboux polynomials, semi-invariants and the search for invariants."""
