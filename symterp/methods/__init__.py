"""One file per method: its kernel and its derivation."""
