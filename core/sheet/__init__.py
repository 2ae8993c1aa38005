"""Descriptions of a build, and their text, SVG, PDF and Touchstone forms."""
