"""From what the builder wants to parts, dimensions and predictions."""
