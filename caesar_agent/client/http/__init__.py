"""How a call travels: requests, connections, retries and the rate limit."""
