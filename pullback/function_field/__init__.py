"""Algebraic function fields of one variable: functions, places, divisors and radical functions."""
