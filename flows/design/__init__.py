"""`study: design`, for one position and for a farm."""
