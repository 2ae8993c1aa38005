"""The files that analysers write."""
