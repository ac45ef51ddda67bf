"""What the scenarios cost and gain, and the best split of a budget."""
