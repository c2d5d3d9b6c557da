"""Equations with other coefficients, and systems, brought to one equation with rational coefficients."""
