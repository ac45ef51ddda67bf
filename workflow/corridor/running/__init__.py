"""Runs the workflow: what is due, what is shown, and what is left when a run dies."""
