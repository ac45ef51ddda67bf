"""What to choose: curves, splits, futures, tipping points and the value of information."""
