"""A plan or a sum, laid out for people."""
