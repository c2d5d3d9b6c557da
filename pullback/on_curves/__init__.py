"""Equations of order 2 whose coefficients are functions on a plane curve."""
