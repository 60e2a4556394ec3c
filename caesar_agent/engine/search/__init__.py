"""Passages, the full-text index, filters and ranking."""
