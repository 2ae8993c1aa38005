"""The catalog and the user's file. The only SQL."""
