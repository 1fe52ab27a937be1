"""Files in and out. The handling of text that graphs, costs and results share lies here."""
