"""From a cone penetration test to layers of soil."""
