"""The work of the published deterministic algorithms, found by driving their own branchings."""
