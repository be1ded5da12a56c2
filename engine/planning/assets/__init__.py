"""Single assets: where each stood on a date, what lies ahead of it, and what to do about it."""
