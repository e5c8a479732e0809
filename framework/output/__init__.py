"""Results as plain data for JSON, and as tables for a notebook."""
