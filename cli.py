"""The `fleetplan` command."""

import sys
from pathlib import Path

APP_FOLDER = Path(__file__).resolve().parent
# The app imports `engine`, `data` and `pages` from its own folder, as it does under Streamlit.
if str(APP_FOLDER) not in sys.path:
    sys.path.insert(0, str(APP_FOLDER))

import json
from typing import Annotated

import typer

from engine import FleetplanError, InputError, solve

app = typer.Typer(
    help="From a fleet's work orders to maintenance decisions.",
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)


@app.command("solve")
def solve_command(
    file: Annotated[str, typer.Argument(help="A JSON file, or - for standard input.")],
) -> None:
    """Solve a scenario, or a list of them."""
    try:
        scenarios = json.loads(sys.stdin.buffer.read() if file == "-" else Path(file).read_bytes())
    except (ValueError, RecursionError) as error:
        raise InputError(f"{file} is not valid JSON: {error}.") from None
    if not isinstance(scenarios, list):
        print(json.dumps(solve(scenarios), indent=2))
        return
    results = []
    for place, scenario in enumerate(scenarios, start=1):
        try:
            results.append(solve(scenario))
        except FleetplanError as error:
            raise InputError(f"Scenario {place}: {error}") from None
    print(json.dumps(results, indent=2))


def main() -> None:
    try:
        app(prog_name="fleetplan")
    except FleetplanError as error:
        sys.exit(f"Error: {error}")
    except OSError as error:
        sys.exit(f"Error: {error.filename or 'input or output'}: {error.strerror}.")


if __name__ == "__main__":
    main()
