"""A page parsed into blocks and sentences, each of which knows what it stands under."""
