"""The four papers: their models as printed, their experiments and their claims."""
