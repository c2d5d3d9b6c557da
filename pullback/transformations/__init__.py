"""Pull-back and gauge transformations of equations, and their proof by substitution."""
