"""Divides each national draw among the 47 counties."""
