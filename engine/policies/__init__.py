"""Maintenance rules. Every concrete `Policy` in this package is reachable from `solve`."""
