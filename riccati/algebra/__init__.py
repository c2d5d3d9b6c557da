"""Exact algebra over a field of constants: Q, a number field, or either with parameters."""
