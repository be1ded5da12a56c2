"""The textbook replacement rules, each with its formula."""
