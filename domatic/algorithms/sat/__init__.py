"""SAT in time bounded by the number of clauses, for formulas of up to 512 variables."""
