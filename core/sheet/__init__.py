"""What goes on paper: the build sheet, its drawings, and its file formats."""
