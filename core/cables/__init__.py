"""Phasing lines and cable transformers."""
