"""SymPy's own functions `dsolve` and `hyperexpand`, by this library's methods."""
