"""From a key press on a slider to redrawn charts in Chromium, with a million orders stored."""

import statistics
import sys
import tempfile
from pathlib import Path

from pages.parts.frame.shell import PAGES
from tests.benchmarks import national_fleet, volume
from tests.benchmarks.measure import Row
from tests.browser.driving import chromium, free_port, new_page, running, serving, settle, visit

MOVES = 7

# Resolves, with the milliseconds since the next key press, once every chart shows something new.
_WATCH = """() => {
  // Streamlit keeps a replaced chart, hidden, until the run ends.
  const shown = '[data-testid=stElementContainer]:not([data-retained]) [data-testid=stPlotlyChart]';
  const drawn = () => [...document.querySelectorAll(shown)].map(chart =>
    chart.querySelector('.cartesianlayer .trace, .heatmaplayer image') &&
    [...chart.querySelectorAll('.cartesianlayer :is(path, text, image)')]
      .map(part => ['d', 'transform', 'href'].map(name => part.getAttribute(name))
        + part.textContent).join());
  const before = drawn();
  window.redrawn = new Promise(resolve => addEventListener('keydown', () => {
    const start = performance.now();
    const look = () => {
      const now = drawn();
      const done = now.length === before.length && now.every((c, i) => c && c !== before[i]);
      done ? resolve(performance.now() - start) : requestAnimationFrame(look);
    };
    requestAnimationFrame(look);
  }, {once: true, capture: true}));
  return before.length;
}"""
_RESULT = "() => Promise.race([window.redrawn, new Promise(r => setTimeout(r, 60000))])"


def sliders():
    with tempfile.TemporaryDirectory() as name, chromium() as browser:
        database, port = Path(name, "fleet.duckdb"), free_port()
        file = national_fleet.write(Path(name, "orders.csv"), volume.MILLION)
        volume.command("import", file, "--db", database, *volume.SETTINGS)
        script = str(Path(__file__).with_name("trivial_page.py"))
        trivial = [sys.executable, "-m", "streamlit", "run", script, f"--server.port={port}"]
        floor_url = f"http://127.0.0.1:{port}"
        with serving(database) as url, running([*trivial, "--server.headless=true"], floor_url):
            floor, page = visit(new_page(browser), floor_url), new_page(browser, height=1500)
            for page_name, (title, _) in PAGES["Decisions"].items():
                class_name = (
                    "Buses" if page_name in ("repair_degree", "series_budget") else "Trucks"
                )
                address = f"{url}/{page_name}?class={class_name}"
                visit(page, address)
                moves = [(_move(page, 1), _move(floor, 1)) for _ in range(MOVES)]
                ours, theirs = (statistics.median(side) for side in zip(*moves, strict=True))
                yield Row(f"Slider, {title}", "a trivial page", ours, theirs, slower=1.5)
                visit(page, f"{address}&tab=Sensitivity&view=map")
                mapped = statistics.median(_move(page, 2) for _ in range(3))
                yield Row(f"40×40 map, {title}", "one slider move", mapped, ours, slower=3)


def _move(page, charts):
    """Seconds for one move to a value that has not been solved before."""
    page.bring_to_front()
    slider = page.get_by_role("slider").first
    slider.focus()
    assert page.evaluate(_WATCH) == charts
    page.keyboard.press("ArrowRight")
    milliseconds = page.evaluate(_RESULT)
    assert milliseconds, f"the charts of {page.url} did not change"
    settle(page)
    return milliseconds / 1000
