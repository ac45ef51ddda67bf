"""Fits a model to the targets with lmfit, then samples its posterior with emcee."""
