"""Caesar's routes, and the two ways to reach them: an httpx transport and an HTTP server."""
