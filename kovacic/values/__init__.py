"""The values of the parameters at which a family has a smaller Galois group."""
