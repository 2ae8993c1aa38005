"""What screens and commands show: words, tables, and pictures made of characters."""
