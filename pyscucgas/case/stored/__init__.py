"""A case on disk, as a folder or a workbook."""
