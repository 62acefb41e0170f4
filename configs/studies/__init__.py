"""One schema for each kind of study."""
