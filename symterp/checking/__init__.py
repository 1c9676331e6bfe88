"""Hand work, checked line by line against a derivation."""
