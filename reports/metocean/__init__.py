"""Wind and waves at a site."""
