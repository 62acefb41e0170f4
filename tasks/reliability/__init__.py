"""The reliability of any limit state."""
