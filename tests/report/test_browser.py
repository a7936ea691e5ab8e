import json
import os
import re
import shutil
import subprocess
from pathlib import Path
from urllib.parse import unquote

import pytest

import pfdroop
from pfdroop.report.page import run_page
from report.sample_runs import HOSTILE_NAMES, troubled_run

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
pytestmark = pytest.mark.skipif(CHROMIUM is None, reason="Chromium is not on PATH")
FLAGS = (
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--host-resolver-rules=MAP * ~NOTFOUND",
    "--enable-logging=stderr",
    "--window-size=500,900",
    "--virtual-time-budget=20000",
    "--dump-dom",
)


def load(page: Path) -> subprocess.CompletedProcess[str]:
    assert CHROMIUM is not None
    as_root = ["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
    profile = f"--user-data-dir={page.parent / 'profile'}"
    command = [CHROMIUM, *FLAGS, *as_root, profile, page.as_uri()]
    return subprocess.run(command, capture_output=True, encoding="utf-8", timeout=180, check=True)


def test_the_page_works_offline_without_console_errors_and_names_stay_text(tmp_path: Path) -> None:
    table, summary = troubled_run()
    probe = Path(__file__).with_name("probe.js").read_text("utf-8")
    page = tmp_path / "report.html"
    page.write_text(
        f"{run_page(table, summary)}<script>{probe}console.log('probing')</script>", "utf-8"
    )

    browser = load(page)

    assert re.findall(r':CONSOLE.*?\] "(.*)", source', browser.stderr) == ["probing"]
    found = re.search(r'<pre id="probe">(.*?)</pre>', browser.stdout)
    assert found is not None
    seen = json.loads(unquote(found[1]))
    assert seen["requests"] == []
    assert seen["heading"] == [summary["scenario"]]
    assert seen["legend"] == seen["converters"] == seen["hovers"] == list(HOSTILE_NAMES)
    signals, limits, prediction = len(table.columns) - 1, 2 * len(HOSTILE_NAMES), 1
    assert seen["lines"] == signals + limits + prediction
    assert seen["linesOfFirst"] == 4 + 2 + prediction
    assert seen["lastTimeRange"] == [10, 20]
    assert not seen["overflows"]


@pytest.mark.parametrize(("second", "layer"), [({}, "trace scatter"), ({"stop_s": [9, 10]}, "hm")])
def test_a_sweeps_page_draws_curves_for_one_key_and_heat_maps_for_two(tmp_path, second, layer):
    vary = {"*.k": "1:1000:13:log"} | second
    pfdroop.sweep("ieee9", tmp_path, vary=vary, workers=1, check=False)
    page = tmp_path / "report.html"

    browser = load(page)

    assert ":CONSOLE" not in browser.stderr
    n_charts = page.read_text("utf-8").count('<div class="chart">')
    assert len(re.findall(f'<g class="{layer}[ "]', browser.stdout)) == n_charts == 9
    assert "The figures show at most" not in browser.stdout
