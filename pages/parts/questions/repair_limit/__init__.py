"""The words, inputs and pictures of the Repair limit page."""
