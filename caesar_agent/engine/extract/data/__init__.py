"""CSV, JSON, notebooks and feeds as Markdown."""
