"""What users give us: expressions, values, tables and worksheets."""
