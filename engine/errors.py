"""Errors whose message is written for a planner. Any other exception is a bug."""


class FleetplanError(Exception):
    """Base of every error that a page or the command shows as it is."""


class InputError(FleetplanError, ValueError):
    """An input is not allowed. The message names the field and what is allowed."""


class NoAnswerError(FleetplanError):
    """The input is valid but cannot settle the question. The message says why and what to do."""
