"""Compares text from another extractor with a page, by its words alone."""
