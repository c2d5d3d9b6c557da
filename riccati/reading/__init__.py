"""From text or SymPy to exact objects. Text is parsed here and never evaluated as code."""
