"""Formulas: the expression trees that all results are read from and printed through."""
