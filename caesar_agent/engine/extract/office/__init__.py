"""Word, PowerPoint and Excel files as Markdown."""
