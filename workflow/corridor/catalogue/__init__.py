"""What the packages share, each declared once: indicators, payers, products, areas and tables."""
