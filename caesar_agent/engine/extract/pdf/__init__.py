"""PDF as Markdown.

A PDF holds words at places, and no paragraphs, columns or tables. PDFium gives the words, and these
modules rebuild the rest, so that the same words in another layout give the same text.
"""
