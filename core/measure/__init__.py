"""Analyser sweeps: reading them, and what they say about a build."""
