"""Format 3's optimiser, for programs that call it. A run reads its splits from the priorities."""
