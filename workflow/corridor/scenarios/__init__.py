"""Runs the levers over the posterior."""
