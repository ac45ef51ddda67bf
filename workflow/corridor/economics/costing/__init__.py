"""What a trajectory costs and gains: the ledger, DALYs and their expected values."""
