"""One rigid coupler: the search, its tuning and tolerances, and how it is made."""
