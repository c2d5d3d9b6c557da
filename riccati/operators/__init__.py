"""The ring of operators, equations as a view of it, and their data and solutions at a point."""
