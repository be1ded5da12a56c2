"""Integrals of a lifetime, and the search over several decisions."""
