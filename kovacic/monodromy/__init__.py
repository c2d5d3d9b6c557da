"""The monodromy group: loops, analytic continuation, and exact matrices for finite groups."""
