"""Tables, figures and pages: a pure function of records and their fits."""
