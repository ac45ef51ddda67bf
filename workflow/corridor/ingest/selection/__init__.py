"""Releases, repeats and corrections, and so each row's use."""
