"""Repair or replace, from a class's records: a quote on one asset, or a schedule for a part."""

from typing import Any

from ...records import ClassRecords
from ..base import Study
from .parts import PART_RULES, PartStudy, most_changed_part, part_study
from .quotes import QuoteStudy, assets_to_check, quote_study

__all__ = ["PART_RULES", "PartStudy", "QuoteStudy", "assets_to_check", "most_changed_part", "study"]


def study(
    records: ClassRecords,
    asset: str | None = None,
    rule: str | None = None,
    component: str | None = None,
) -> Study[Any]:
    """A quote on the named ``asset``; or, given one of `PART_RULES`, that rule for a part."""
    return part_study(records, rule, component) if rule else quote_study(records, asset)
