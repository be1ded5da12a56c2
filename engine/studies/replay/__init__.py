"""Replacement rules tried on a class's own records."""

from .trial import Replay, replay

__all__ = ["Replay", "replay"]
