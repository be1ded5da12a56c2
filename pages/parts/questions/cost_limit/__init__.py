"""The words, inputs and pictures of the Cost limit or age page."""
