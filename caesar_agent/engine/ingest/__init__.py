"""Adding sources, and keeping stored documents in step with them."""
