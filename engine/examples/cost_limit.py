"""Dube (2016), chapter 6."""

from .base import Example

_SOURCE = "Dube (2016), Total repair cost limit replacement policies"
_WHOLE_NUMBERS = "The report tries whole numbers only, so its costs are a little above the least."
_COSTS = ("economic_life_cost", "total_cost_limit_cost", "cost_rate_limit_cost")


def _polynomial(price: float, factor: float = 1) -> dict[str, object]:
    terms = [{"power": 2, "mean": 1 / (2 * factor)}, {"power": 3, "mean": 1 / (3 * factor)}]
    return _comparison({"family": "polynomial", "terms": terms}, price)


def _brownian(variance: float) -> dict[str, object]:
    process = {"family": "geometric_brownian", "scale": 10, "drift": 0.1, "variance": variance}
    return _comparison(process, 50)


def _comparison(process: dict[str, object], price: float) -> dict[str, object]:
    return {"policy": "cost_limit_or_age", "cost_process": process, "replacement_cost": price}


def _printed(costs: str) -> dict[str, str]:
    return dict(zip(_COSTS, costs.split(), strict=False))


EXAMPLES = (
    Example(
        "Polynomial costs, price 50",
        f"{_SOURCE}, chapter 6.",
        _polynomial(50),
        {"age": "4", "limit": "31", "rate_limit": "6"} | _printed("19.8333 16.5172 15.7469"),
        _WHOLE_NUMBERS,
    ),
    *(
        Example(
            f"Polynomial costs, price {price:,}",
            f"{_SOURCE}, table 6.1.",
            _polynomial(price),
            _printed(costs),
            f"{_WHOLE_NUMBERS} Its factors of 2, 4, 6 and 8 on the price compound.",
        )
        for price, costs in {
            100: "30.8333 25.4403 24.1978",
            400: "75.3333 60.9374 57.6697",
            2_400: "242.5000 191.5730 180.1818",
            19_200: "955.0000 737.2085 689.3385",
        }.items()
    ),
    *(
        Example(
            f"Polynomial costs, divided by {factor}",
            f"{_SOURCE}, table 6.2.",
            _polynomial(50, factor),
            _printed(costs),
            _WHOLE_NUMBERS,
        )
        for factor, costs in {
            2: "15.4167 12.7202 12.1284",
            4: "12.0833 9.8285 9.3800",
            6: "10.4484 8.4641 8.0182",
            8: "9.4167 7.6172 7.2398",
        }.items()
    ),
    *(
        Example(
            f"Brownian costs, variance {variance}",
            f"{_SOURCE}, section 6.3.",
            _brownian(variance),
            _printed(f"{by_age} 5.7708"),
            f"{_WHOLE_NUMBERS} Its search stops at a limit of 30, short of the best, 45.72.",
        )
        for variance, by_age in {
            0.02: "6.1328",
            0.04: "6.6897",
            0.06: "7.2458",
            0.08: "7.8046",
            0.1: "8.3700",
        }.items()
    ),
)
