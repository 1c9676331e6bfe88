"""Identities, proved by exact arithmetic on the displayed expressions."""
