"""Reading text the same way in every layer: folding, words, sentences, numbers and Markdown."""
