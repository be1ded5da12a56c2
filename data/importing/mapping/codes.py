"""What the words in a file's work-type and status columns mean."""

import re
import unicodedata

from ...columns import KINDS, STATUSES
from .headers import squeezed

SKIP = "skip"
CANCELLED = "cancelled"
KIND_MEANINGS = (*KINDS, SKIP)
STATUS_MEANINGS = (*STATUSES, CANCELLED)

# Whole codes only: PM is preventive, but PM01 is whatever a company has made it. "Replacement" is
# absent because it may be of a part or of the asset.
_KINDS = {
    "failure": """failure, failures, fail, failed, fault, defect, repair, repairs, corrective, cm,
        breakdown, breakdowns, emergency, em, reactive, unplanned, unscheduled, non scheduled,
        road call, roadside, reparatur, storung, panne, correctif, correctivo, averia""",
    "preventive": """preventive, preventative, pm, ppm, pm a, pm b, pm c, pm d, scheduled, planned,
        routine, periodic, service, servicing, predictive, pdm, oil change, wartung, preventif,
        preventivo""",
    "renewal": "renewal, renewed, rebuild, rebuilt, overhaul",
    "other": """other, accident, collision, damage, accident damage, vandalism, modification,
        upfit, improvement, capital, recall, cleaning, wash, inspection, unfall""",
    "reading": "reading, meter, meter reading, odometer, odometer reading, meter entry, censored",
}
_STATUSES = {
    CANCELLED: "cancelled, canceled, can, void, voided, deleted, dlfl, dlt, ncmp, rejected",
    "abandoned": "abandoned, aborted, given up, beyond repair, scrapped",
    "closed": """closed, close, complete, completed, comp, done, finished, work finished, resolved,
        invoiced, paid, histedit, teco, clsd, technically completed""",
    "open": """open, opened, new, pending, active, in progress, inprg, started, assigned, approved,
        appr, wappr, wmatl, wsch, wpcond, waiting, waiting for parts, awaiting parts, on hold,
        scheduled, planned, released, rel, crtd""",
}
# These outrank the rest of a status wherever they stand. "Can" and "rejected" may be about
# something else: "Open, can wait", "Closed, warranty rejected".
_CANCELLING = frozenset(
    ("cancelled", "canceled", "void", "voided", "deleted", "dlfl", "dlt", "ncmp")
)
_SAP_STAGES = ("clsd", "teco", "rel", "crtd")
_FILLER = frozenset(("maintenance", "maint", "work", "order", "job", "general", "major", "minor"))


def _by_word(lists: dict[str, str]) -> dict[str, str]:
    return {
        squeezed(word): meaning for meaning, words in lists.items() for word in words.split(",")
    }


_KIND_OF = _by_word(_KINDS)
_STATUS_OF = _by_word(_STATUSES)


def code_key(code: str) -> str:
    """The spelling that codes are compared in: "PM01" and " pm01 " are one code."""
    return " ".join(unicodedata.normalize("NFKC", code).casefold().split())


def guess_kind(code: str) -> str | None:
    """A code's kind, where all its words agree: "Emergency repair", but not "Planned repair"."""
    words = [word for word in _words(code) if word not in _FILLER]
    if whole := _KIND_OF.get("".join(words)):
        return whole
    kinds = {_KIND_OF.get(word) for word in words}
    return kinds.pop() if len(kinds) == 1 else None


def guess_status(code: str) -> str | None:
    """SAP lists several statuses in one cell: "TECO CNF PRT", or "CRTD DLFL" once deleted."""
    if whole := _STATUS_OF.get(squeezed(code)):
        return whole
    words = _words(code)
    if _CANCELLING.intersection(words) and "not" not in words:
        return CANCELLED
    telling = [*words[:1], *(stage for stage in _SAP_STAGES if stage in words)]
    return next(filter(None, map(_STATUS_OF.get, telling)), None)


def _words(code: str) -> list[str]:
    return [squeezed(word) for word in re.findall(r"[^\W_]+", code_key(code))]
