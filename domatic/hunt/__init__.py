"""The search for graphs on which an algorithm does the most work."""
