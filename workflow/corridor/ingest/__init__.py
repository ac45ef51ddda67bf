"""Data files in, one table of observations out."""
