"""Results as the objects of other systems."""
