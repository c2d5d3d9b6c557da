"""Pictures, with matplotlib. They are the one part of the library that is not exact."""
