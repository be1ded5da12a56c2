"""Limits on a repair bill that change with age, and what they say about one quote."""
