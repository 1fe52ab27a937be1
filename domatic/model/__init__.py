"""What everything speaks of: graphs, families, settings, and the contract of an algorithm."""
