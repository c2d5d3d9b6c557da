"""Klein's theorem: the standard equations, the map to them, and the solutions that it gives."""

from riccati.lazy import forwarded

__getattr__ = forwarded("pullback.klein.klein_map", "Factored KleinPullback")  # pickles name this package
