"""Checking citations and chunks against their sources."""
