"""The words, inputs and pictures of the Series budget page."""
