"""Rows and cells, from text or a workbook, and what their columns mean."""
