"""Equations that are pull-backs of Airy's, Bessel's, Kummer's or Gauss's."""
