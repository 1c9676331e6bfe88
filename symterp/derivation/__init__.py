"""The graph of named quantities, and the document that arranges them."""
