"""Calls in other processes."""
