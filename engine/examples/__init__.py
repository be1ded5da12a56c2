"""The papers' worked examples, with the figures that they print."""
