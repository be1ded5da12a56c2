"""What to do across the fleet, what it saves, and the proof."""

from pages.parts import frame
from pages.parts.plan import actions, budget, evidence, layout, overview, practice

frame.enter()

frame.heading("Fleet plan", "What should we do this month?")
layout.show_plan(
    {
        "Overview": overview.show_overview,
        "Actions": actions.show_actions,
        "Budget": budget.show_budget,
        "Today's practice": practice.show_practice,
        "Evidence": evidence.show_evidence,
    }
)
