"""What every screen stands on: pages, the session, dialogs and the terminal."""
