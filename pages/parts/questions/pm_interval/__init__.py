"""The words, inputs and pictures of the PM interval page."""
