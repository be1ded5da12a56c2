"""Models of repeated failures: a baseline rate, read at an age that repairs and PM set back."""
