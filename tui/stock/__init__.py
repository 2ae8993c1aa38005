"""The screens for the catalog and the builder's own stock."""
