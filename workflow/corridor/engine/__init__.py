"""Turns a model's declaration into solvers."""
