"""The user's file: builds, drafts, own stock, migrations and export."""
