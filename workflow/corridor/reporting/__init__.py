"""Charts, drawn from the result files alone."""
