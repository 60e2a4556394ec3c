"""Finding a quote on a page, and comparison what became of it on the next version."""
