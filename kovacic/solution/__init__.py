"""`solve`, its result, and that result as a JSON answer."""

from riccati.pickles import released

__getattr__ = released
