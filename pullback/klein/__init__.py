"""Klein's theorem: the standard equations, the map to them, and the solutions that it gives."""

from riccati.pickles import released

__getattr__ = released
