"""One power series: its least operator, and whether it is algebraic."""
