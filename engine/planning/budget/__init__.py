"""Costs in the years ahead: the forecast, its check against the records, and a cap on capital."""
