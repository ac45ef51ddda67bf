"""From a goal to its least cost, its targets and its quantities."""
