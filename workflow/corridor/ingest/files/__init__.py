"""Which files are data, and their bytes as grids of cells."""
