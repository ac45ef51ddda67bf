"""What the what-if page needs to run the model in a browser."""
