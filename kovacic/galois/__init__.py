"""The Galois group by name, and bases of Liouvillian solutions."""
