"""The proofs behind `verify()`."""
