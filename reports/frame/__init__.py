"""Machinery: the page, the output folder, numbers and plots. It knows no subject."""
