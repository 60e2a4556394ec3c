"""What every layer needs and that is not about text: errors, flows, paths, URLs and SQLite."""
