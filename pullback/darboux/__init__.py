"""Darboux curves, and radical solutions on curves."""

from riccati.lazy import forwarded

__getattr__ = forwarded("pullback.darboux.curve", "DarbouxCurve")  # pickles name this package
