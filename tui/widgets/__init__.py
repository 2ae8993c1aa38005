"""Small widgets that know nothing of couplers."""
