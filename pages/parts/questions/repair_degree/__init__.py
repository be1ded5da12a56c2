"""The words, inputs and pictures of the Repair degree page."""
