"""The published bounds, checked by machine: derived from their recurrences, and audited in runs."""
