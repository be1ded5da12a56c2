"""How often to do preventive maintenance."""

from engine.examples.pm_interval import EXAMPLES
from engine.studies.pm_interval import study
from pages.parts import frame
from pages.parts.decision import DecisionPage, show_cost_curve
from pages.parts.questions.pm_interval import question, tabs

frame.enter()

with DecisionPage("pm_interval", "PM interval", "How often should we service?", EXAMPLES) as page:
    page.when_refused = tabs.show_evidence_alone
    options = question.choose_options(page)
    case = page.load(study, lambda: question.typed(options), question.TYPED_UNITS, **options)
    solved = page.solve(case, question.inputs(case), question.terms(case), today="Today's interval")
    page.answer(solved, question.detail(solved))
    with page.chart:
        show_cost_curve(solved, typical=question.typical_interval(solved))
        question.show_estimation_error(solved)
    page.tabs(solved, evidence=tabs.show_evidence, method=tabs.show_method)
