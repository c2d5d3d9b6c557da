"""`solve`, its result, and that result as a JSON answer."""

from riccati.lazy import forwarded

__getattr__ = forwarded("kovacic.solution.solution", "Solution")  # pickles name this package
