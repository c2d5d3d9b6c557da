"""Answers as they are printed, stored and read back."""
