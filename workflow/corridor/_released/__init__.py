"""Keeps every name that has been released working. Nothing in the package itself uses these."""
