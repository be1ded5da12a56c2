"""One class's records as arrays: what the data layer hands to the engine."""

from .class_records import Assets, ClassRecords, Repairs
from .durations import Durations
from .histories import Histories, Kind
from .settings import ClassSettings, PMEffect

__all__ = [
    "Assets",
    "ClassRecords",
    "ClassSettings",
    "Durations",
    "Histories",
    "Kind",
    "PMEffect",
    "Repairs",
]
