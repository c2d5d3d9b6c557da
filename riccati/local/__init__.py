"""Local analysis: series solutions, and the polar parts of Riccati solutions."""
