"""The published algorithms, one a file. `catalogue` declares them and `contract` their shape."""
