"""Factors of operators of any order, and what follows from them."""
