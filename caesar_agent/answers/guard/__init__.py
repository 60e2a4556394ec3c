"""Keeps a conversation off outdated text: what the model is sent, and what it may answer."""
