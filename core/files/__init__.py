"""Users' files: opening them safely, and decoding them."""
