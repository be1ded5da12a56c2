"""Koshimae, Dohi, Kaio and Osaki (1996), and the chapter on rational repair times."""

from typing import Any

from .base import Example

_KOSHIMAE = "Koshimae, Dohi, Kaio and Osaki (1996), Graphical/statistical approach to repair limit replacement problem"  # noqa: E501
_CHAPTER = "Optimizing repair/replacement policy if cumulative distribution function of time-to-repair is rational function"  # noqa: E501

_KEYS = ("mean_uptime", "lead_time", "replacement_cost", "repair_cost_rate", "downtime_cost_rate")


def _koshimae(
    number: str,
    subject: str,
    law: dict[str, Any],
    values: tuple[float, ...],
    printed: dict[str, str],
    difference: str = "",
) -> Example:
    scenario = {"policy": "repair_time_limit_with_lead_time", "repair_time": law}
    return Example(
        f"Koshimae {number}: {subject}",
        f"{_KOSHIMAE}, example {number}.",
        scenario | dict(zip(_KEYS, values, strict=True)),
        printed,
        difference,
    )


def _rational(rate: float, printed: str, difference: str = "") -> Example:
    return Example(
        f"Rational repair times: repairs at {rate} an hour",
        f"{_CHAPTER}, figure 4.",
        {
            "policy": "repair_time_limit",
            "repair_time": {"family": "rational", "w": [[1, 1.75]], "beta": 36},
            "repair_cost_rate": rate,
            "replacement_cost": 100,
        },
        {"limit": printed},
        difference,
        "hours",
    )


def _sample(text: str) -> dict[str, Any]:
    return {"family": "empirical", "sample": [float(value) for value in text.split()]}


EXAMPLES = (
    _koshimae(
        "1-2",
        "gamma repair times",
        {"family": "gamma", "shape": 0.8, "scale": 1},
        (0.5, 0.1, 4, 5, 6.5),
        {"limit": "0.9210", "cost": "7.041"},
        "The paper takes its answer from the picture; Fleetplan minimises the cost itself.",
    ),
    _koshimae(
        "1-1",
        "replace almost at once",
        {"family": "weibull", "shape": 0.8, "scale": 2},
        (0.05, 0.15, 5, 27, 10),
        {"limit": "0", "cost": "32.500"},
        "The best limit is too close to zero for the paper's grid to show.",
    ),
    _koshimae(
        "1-3",
        "always finish",
        {"family": "weibull", "shape": 0.8, "scale": 2},
        (0.05, 1.5, 50, 30, 10),
        {"limit": "never", "cost": "39.136"},
    ),
    _koshimae(
        "2-1",
        "10 recorded repairs",
        _sample("1.207 1.311 3.648 9.699 10.69 28.79 52.17 63.26 77.18 440.9"),
        (25.292, 5.724, 80.215, 3.501, 1.151),
        {"limit": "10.690"},
    ),
    _koshimae(
        "2-2",
        "30 recorded repairs",
        _sample(
            "5 24 49 51 63 66 70 71 78 79 80 139 166 198 224 225 230 243 260 265 267 291 329 341 "
            "343 343 356 358 363 367"
        ),
        (25.292, 5.748, 80.788, 3.01, 1.499),
        {"limit": "0"},
    ),
    _koshimae(
        "2-3",
        "13 recorded repairs",
        _sample("21 113 382 517 1205 1585 1930 2210 2340 2870 3340 4010 4850"),
        (46.816, 15.993, 278.702, 1.83, 0.989),
        {"limit": "never"},
        "The paper prints B as (0.471, −0.950), where its formula gives (0.471, −0.0283). With B "
        "right of zero its least-slope rule picks the sixth repair, which is not the cheapest.",
    ),
    _rational(8, "about 18", "The chapter reads its limit off a figure."),
    _rational(10, "0", "The cost has a second dip near 12, but replacing at once is cheaper."),
)
