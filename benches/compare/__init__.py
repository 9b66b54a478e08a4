"""Two builds of the command, side by side."""
