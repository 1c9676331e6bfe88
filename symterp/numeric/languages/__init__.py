"""How each language spells a function's few kinds of statement."""
