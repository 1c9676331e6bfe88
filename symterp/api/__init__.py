"""The public functions, and the objects that join the layers."""
