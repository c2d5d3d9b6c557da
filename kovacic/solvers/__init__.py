"""A solver for each kind of equation. It computes the parts of an answer, and checks them."""
