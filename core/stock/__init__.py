"""Tubes, rods, cables and connectors: the catalog, and the builder's own as typed or imported."""
