"""A result as an .xlsx workbook for people."""
