"""Initial and boundary values: formulas that are analytic where they must be, fitted by their local series."""
