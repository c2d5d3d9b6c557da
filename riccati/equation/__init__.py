"""The equation, its singular points and its Wronskian."""

from riccati.lazy import forwarded

__getattr__ = forwarded("riccati.equation.second_order", "Equation")  # pickles name this package
