"""The exceptions of python-flint that are caught."""
