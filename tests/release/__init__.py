"""What release 0.1.0 offers and stores. These tests use only public names."""
