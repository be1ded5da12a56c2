"""Tests of the records and of a fit, each summed up in one plain sentence."""
