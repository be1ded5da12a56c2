"""Fleetplan's mathematics. The names here are its public library; see docs/reference.md."""

from .errors import FleetplanError, InputError, NoAnswerError
from .scenario import solve

__all__ = ["FleetplanError", "InputError", "NoAnswerError", "solve"]
