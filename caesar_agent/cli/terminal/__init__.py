"""What the commands print. A module for each view, so that a command loads only its own."""
