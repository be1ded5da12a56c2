"""Whether to replace an asset at a fixed age, or when its costs pass a limit."""

from engine.examples.cost_limit import EXAMPLES
from engine.studies.cost_limit import study
from pages.parts import frame
from pages.parts.decision import DecisionPage
from pages.parts.questions import cost_limit as question
from pages.parts.questions import cost_limit_inputs as assumptions
from pages.parts.questions import cost_limit_pictures as pictures
from pages.parts.questions.cost_limit_evidence import show_evidence

frame.enter()

with DecisionPage("cost_limit", "Cost limit or age", "When should we replace?", EXAMPLES) as page:
    family = assumptions.choose_family(page)
    case = page.load(study, lambda: assumptions.typed(family), assumptions.TYPED_UNITS)
    solved = page.solve(
        case,
        assumptions.inputs(case),
        question.terms(case),
        changes=assumptions.crossing_bill(case),
        today="Today's replacement age",
    )
    assumptions.offer_waiver(page, case)
    page.answer(solved, question.detail(solved))
    with page.chart:
        question.show_rules(solved)
        pictures.show_costs_by_life(solved)
    page.tabs(
        solved,
        more={"Asset by asset": pictures.show_assets, "Volatility": pictures.show_volatility},
        evidence=show_evidence,
        method=question.show_method,
    )
