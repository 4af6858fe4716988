"""A supply's inputs, kept current."""
