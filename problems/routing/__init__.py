"""Code that several routing problems share."""
