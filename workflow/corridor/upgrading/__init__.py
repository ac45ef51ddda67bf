"""All that knows of older formats. It hands the other packages today's, on loading."""
