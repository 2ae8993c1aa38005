"""Everything that faces the terminal. No physics and no SQL."""
