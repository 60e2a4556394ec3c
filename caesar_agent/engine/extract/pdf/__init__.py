"""PDF as Markdown."""
