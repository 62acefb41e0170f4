"""Machinery: a folder's studies on one page, and two runs side by side. It knows no subject."""
