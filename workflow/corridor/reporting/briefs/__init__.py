"""The briefs for officials. Every sentence is built from this run's tables."""
