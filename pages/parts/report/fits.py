"""A class's fits as text for the terminal."""

from typing import Any

from engine.studies.fits import ClassFits
from engine.units import number


def fits_table(name: str, fits: ClassFits) -> str:
    lines = [f"{name}: {fits.basis}"]
    if fits.summaries:
        lines.append(f"  {'model, best first':<18}{'AIC':>13}{'log-likelihood':>16}  parameters")
    for model, summary in fits.summaries.items():
        scores = {key: summary[key] for key in ("aic", "log_likelihood")}
        parameters = ", ".join(
            f"{key} {_value(value)}" for key, value in summary.items() if key not in scores
        )
        lines.append(
            f"  {model:<18}{scores['aic']:>13.2f}{scores['log_likelihood']:>16.3f}  {parameters}"
        )
    return "\n".join([*lines, *(f"  - {remark}" for remark in fits.remarks())])


def _value(value: Any) -> str:
    return f"[{', '.join(map(_value, value))}]" if isinstance(value, list) else number(value, 5)
