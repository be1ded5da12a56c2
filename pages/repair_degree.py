"""How thoroughly to repair."""

from engine.examples.repair_degree import EXAMPLES
from engine.studies.repair_degree import study
from pages.parts import frame
from pages.parts.decision import DecisionPage, show_cost_curve
from pages.parts.questions.repair_degree import question, tabs

frame.enter()

with DecisionPage(
    "repair_degree", "Repair degree", "How thoroughly should we repair?", EXAMPLES
) as page:
    options = question.choose_options(page)
    case = page.load(study, lambda: question.typed(options), question.TYPED_UNITS, **options)
    changes = question.choose_resale(page, case) | question.anchored(case)
    solved = page.solve(case, question.inputs(case, changes), question.terms(case), changes=changes)
    solved = question.choose_today(page, solved)
    page.answer(solved, question.detail(solved), question.figures(solved))
    with page.chart:
        show_cost_curve(solved, typical=1.0)
        question.show_warnings(solved)
    page.tabs(
        solved,
        evidence=tabs.show_evidence,
        method=tabs.show_method,
        more={"In the workshop": tabs.show_workshop, "Long run": tabs.show_long_run},
    )
