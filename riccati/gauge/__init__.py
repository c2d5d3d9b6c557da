"""Gauge transformations to a smaller equation with the same monodromy."""
