"""The screens for saved builds."""
