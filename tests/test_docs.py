"""The manual's examples run, and its links and generated page are up to date."""

import doctest
import importlib
import json
import pkgutil
import re
import shlex
import subprocess
import sys

import pytest

import engine
from engine import solve
from engine.records import ClassSettings
from engine.scenario import policy_types
from tests import validation
from tests.shared import PROJECT

PAGES = [PROJECT / "README.md", *sorted(PROJECT.glob("docs/**/*.md"))]
MANUAL = "\n".join(page.read_text(encoding="utf-8") for page in PAGES)


def blocks(language, text=MANUAL):
    return re.findall(rf"^```{language}\n(.*?)^```", text, re.MULTILINE | re.DOTALL)


@pytest.mark.parametrize("scenario", [*map(json.loads, blocks("json"))], ids=lambda s: s["policy"])
def test_a_scenario_in_the_manual_is_solved(scenario):
    assert solve(scenario)["verdict"]


@pytest.mark.parametrize("session", blocks("pycon"))
def test_a_python_session_in_the_manual_prints_what_it_says(session):
    # In a checkout the package `fleetplan.engine` is the folder `engine`.
    test = doctest.DocTestParser().get_doctest(
        session.replace("fleetplan.", ""), {}, "docs", None, 0
    )
    result = doctest.DocTestRunner().run(test)
    assert result.attempted
    assert not result.failed


def test_the_examples_in_the_engines_docstrings_print_what_they_say():
    modules = [found.name for found in pkgutil.walk_packages(engine.__path__, "engine.")]
    results = [doctest.testmod(importlib.import_module(name)) for name in modules]
    assert sum(result.attempted for result in results) > 20
    assert not any(result.failed for result in results)


def test_the_commands_in_the_reference_print_what_it_says(tmp_path):
    reference = (PROJECT / "docs" / "reference.md").read_text(encoding="utf-8")
    (session,) = blocks("console", reference)
    (tmp_path / "data").symlink_to(PROJECT / "data")
    (tmp_path / "scenario.json").write_text(blocks("json", reference)[0])
    for command, shown in re.findall(r"^\$ fleetplan (.*)\n((?:[^$].*\n)*)", session, re.MULTILINE):
        line = [sys.executable, PROJECT / "cli.py", *shlex.split(command)]
        printed = subprocess.run(line, cwd=tmp_path, check=True, stdout=subprocess.PIPE, text=True)
        flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
        assert doctest.OutputChecker().check_output(shown, printed.stdout, flags), printed.stdout


def test_every_policy_key_and_setting_is_documented():
    names = {*policy_types(), *ClassSettings.model_fields}
    names |= {key for policy in policy_types().values() for key in policy.model_fields}
    assert sorted(name for name in names if f"`{name}`" not in MANUAL) == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]


def test_the_validation_page_is_up_to_date():
    assert validation.PAGE.read_text(encoding="utf-8") == validation.page(), "run `make validation`"
