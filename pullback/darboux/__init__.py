"""Darboux curves, and radical solutions on curves."""

from riccati.pickles import released

__getattr__ = released
