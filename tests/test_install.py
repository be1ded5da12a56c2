"""The wheel, and a git URL, in an environment outside the checkout."""

import json
import shutil
import subprocess
import sys
import sysconfig
import venv
import zipfile
from pathlib import Path

import pytest

from tests.browser.driving import free_port, running
from tests.shared import PROJECT, unavailable

PIP = [sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check"]
SOURCES = ["cli.py", "streamlit_app.py", "data", "engine", "pages", ".streamlit/config.toml"]

OPEN_THE_APP = """
import fleetplan.cli
from streamlit import config
from streamlit.testing.v1 import AppTest
config.set_option("server.address", "127.0.0.1")
app = AppTest.from_file(str(fleetplan.cli.APP_FOLDER / "streamlit_app.py"), default_timeout=120)
app.query_params["class"] = "Power transformers (published)"
print(app.switch_page("pages/pm_interval.py").run().header[0].value)
"""


def run(*command, cwd):
    return subprocess.run(command, cwd=cwd, check=True, stdout=subprocess.PIPE, text=True).stdout


def source_files():
    found = (file for name in SOURCES for file in [PROJECT / name, *(PROJECT / name).rglob("*")])
    return {
        file.relative_to(PROJECT).as_posix()
        for file in found
        if file.is_file() and "__pycache__" not in file.parts
    }


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    """Built by pip from a git URL, of a copy of the working tree with a stray store."""
    if not shutil.which("git"):
        unavailable("git is not on PATH")
    folder = tmp_path_factory.mktemp("repository")
    for name in [*source_files(), "pyproject.toml", "README.md", "tests/shared.py"]:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(PROJECT / name, folder / name)
    (folder / "data" / "stray.duckdb").touch()
    run("git", "init", "--quiet", cwd=folder)
    run("git", "add", ".", cwd=folder)
    run(
        "git",
        "-c",
        "user.name=test",
        "-c",
        "user.email=test@example.com",
        "commit",
        "-qm.",
        cwd=folder,
    )
    run(*PIP, "wheel", "--no-deps", "--no-build-isolation", f"git+{folder.as_uri()}", cwd=folder)
    return next(folder.glob("*.whl"))


@pytest.fixture(scope="module")
def scripts(wheel, tmp_path_factory):
    """A new environment's scripts folder. It borrows the dependencies, to need no network."""
    folder = tmp_path_factory.mktemp("environment")
    venv.create(folder)
    paths = sysconfig.get_paths("venv", {"base": folder, "platbase": folder})
    run(*PIP, "--python", folder, "install", "--no-deps", "--no-compile", wheel, cwd=folder)
    Path(paths["purelib"], "dependencies.pth").write_text(sysconfig.get_path("purelib"))
    return Path(paths["scripts"])


def test_the_wheel_holds_every_source_file_under_fleetplan_and_nothing_else(wheel):
    packed = {name for name in zipfile.ZipFile(wheel).namelist() if ".dist-info/" not in name}
    assert packed == {f"fleetplan/{name}" for name in source_files()}


def test_the_library_works_without_the_app(scripts, tmp_path):
    scenario = {"policy": "periodic_pm", "preventive_cost": 1, "repair_cost": 4}
    scenario["intensity"] = {"family": "power_law", "shape": 2, "scale": 100}
    code = (
        f"import json, sys; from fleetplan.engine import solve; result = solve({scenario});"
        "loaded = {'engine', 'streamlit', 'duckdb'} & {*sys.modules};"
        "print(json.dumps([result['interval'], *loaded]))"
    )
    assert json.loads(run(scripts / "python", "-c", code, cwd=tmp_path)) == [50]


def test_the_installed_app_starts_and_opens_with_its_samples(scripts, tmp_path):
    port = free_port()
    command = [scripts / "fleetplan", "serve", "--no-browser", f"--port={port}"]
    with running(command, f"http://127.0.0.1:{port}/_stcore/health", cwd=tmp_path) as server:
        assert (
            run(scripts / "python", "-c", OPEN_THE_APP, cwd=tmp_path)
            == "Service every 6,300 hours.\n"
        )
        assert server.poll() is None
