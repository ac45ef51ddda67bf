"""Calibrated HIV forecasts for Kenya's transport corridor."""
