"""Algebraic Gauss hypergeometric functions."""
