"""Telling one format from another, and reading its syntax."""
