"""Tables, figures and pages: made from records, their fits and the proofs for their families."""
