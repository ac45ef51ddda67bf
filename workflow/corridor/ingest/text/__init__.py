"""From a cell or a title to its meaning."""
