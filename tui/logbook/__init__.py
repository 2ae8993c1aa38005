"""The screens for saved builds and stock."""
