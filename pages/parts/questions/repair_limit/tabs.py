"""Two ways to see why a repair limit lies where it does."""

import math

import numpy as np
import streamlit as st

from engine import NoAnswerError
from engine.policies.repair_limit import RepairLimit, RepairTimeLimitWithLeadTime

from ... import charts
from ...decision import Solved
from .question import long_repair


def show_repair_rate(solved: Solved[RepairLimit]) -> None:
    policy, unit = solved.policy, solved.terms.decision_unit
    if policy.stepwise:
        raise NoAnswerError("Recorded times have no smooth repair rate. Choose a fitted curve.")
    limited = 0 < solved.best < math.inf
    times = np.linspace(0, max(long_repair(policy), 2 * solved.best if limited else 0), 301)[1:]
    rates, threshold = policy.repair_time.hazard(times), policy.break_even_rate(solved.optimum)
    traces = [charts.line(times, rates, "Repair rate")]
    shapes = []
    if 0 <= threshold < math.inf:
        shapes.append(charts.rule("y", threshold, "Rate at which repairing breaks even"))
    if limited:
        traces.append(charts.points(solved.best, threshold, "Best limit", charts.BEST))
    st.caption(
        "The repair rate is how fast unfinished repairs get finished. Repairing pays while it is "
        "above the dotted line, so a limit can only lie where it falls through that line."
    )
    top = 1.15 * max(float(rates[5:].max()), threshold if shapes else 0.0)
    charts.show(
        traces,
        f"Time spent repairing ({unit})",
        f"Repairs finished per {unit.removesuffix('s')}",
        alt="The repair rate against time, with the rate at which repairing breaks even",
        shapes=shapes,
        y={"range": [0, top]},
    )


def show_ttt(solved: Solved[RepairLimit]) -> None:
    policy = solved.policy
    if not isinstance(policy, RepairTimeLimitWithLeadTime):
        raise NoAnswerError("This picture belongs to the costs “With downtime and delivery”.")
    picture = policy.ttt_picture(solved.optimum)
    kept = charts.thinned(picture.shares.size)
    (bx, by), (mx, my) = picture.b, picture.m
    # With long runs between failures B lies far off; its line, not the point, is what matters.
    near = min(bx, by) > -4
    reach = 1.1 if mx != bx else bx
    slope = (my - by) / (mx - bx) if mx != bx else 0.0
    traces = [
        charts.line([0, 1], [0, 1], "Constant repair rate", charts.RECORDS, dash="dot", width=1.5),
        charts.line(picture.shares[kept], picture.scaled_time[kept], "Total time on test"),
        charts.line(
            [bx, reach], [by, my + slope * (reach - mx)], "Line from B", charts.BEST, width=1.5
        ),
    ]
    marks = {"B": picture.b, "M": picture.m, "Z": picture.z, "I": picture.i}
    for letter, point in marks.items():
        if point:
            colour = charts.BEST if letter == "M" else charts.RECORDS
            label = {"mode": "markers+text", "text": [letter], "textposition": "top left"}
            traces.append(charts.points(*point, "", colour, size=9) | label | {"name": letter})
    st.caption(
        f"The costs fix the point B at ({bx:,.3g}, {by:,.3g}){'' if near else ', off the chart'}. "
        "The line from B touches the curve at M, the best limit. A curve that bends upward means "
        "that repairs slow down as they go on. Z and I mark where the tangents at the curve's ends "
        "pass B."
        + (" With B right of zero, the cost decides, not the least slope." if bx > 0 else "")
    )
    in_view = [point for point in marks.values() if point and min(point) > -4]
    corner = np.min([(0, 0), *in_view], axis=0) - 0.2
    charts.show(
        traces,
        "Share of repairs finished",
        "Share of total repair time",
        alt="The scaled total time on test, with the line from B that touches it at the best limit",
        x={"range": [corner[0], 1.1], "zeroline": True},
        y={"range": [corner[1], 1.1], "zeroline": True},
        height=440,
    )
