"""The questions, and the way from their answers to a whole build."""
