"""Studies: their files, running them, the store of records, and replay."""
