"""Kovacic's three cases, and the projective group that they decide."""
