"""What earlier runs and releases stored, read back: JSON answers, and pickles of version 1."""
