"""Integration in closed form of the integrands that Liouvillian solutions lead to."""
