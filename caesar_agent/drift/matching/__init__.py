"""Finding a quote on a page, and finding what became of it on the next version."""
