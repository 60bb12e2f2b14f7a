"""The pad for handwritten digits."""
