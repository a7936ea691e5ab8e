"""The figures and the tables of the paper's case study."""
