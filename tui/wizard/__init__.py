"""The wizard, one file to a step."""
