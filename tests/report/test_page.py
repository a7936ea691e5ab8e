import subprocess
import sys

from pfdroop.report.page import MOST_LEVELS, run_page
from report.sample_runs import numbered, sample_run, troubled_run


def visible(page: str) -> str:
    return page[page.index("<body>") : page.index("<script")]


def test_the_verdict_and_the_compiler_come_before_the_plots() -> None:
    top = visible(run_page(*sample_run())).split("<h2>Plots")[0]
    for text in ("embedded 1.2.3", "Check passed", "2.1e-06 MW", "vsc3 at 95.01 s", "0.01 MW"):
        assert text in top


def test_a_failed_check_shows_with_its_notes_and_the_warnings() -> None:
    text = visible(run_page(*troubled_run()))
    assert "Check failed" in text
    assert "&lt;b&gt;bold&lt;/b&gt;&lt;!-- was not compared." in text
    assert "&lt;b&gt;bold&lt;/b&gt;&lt;!-- is in trouble." in text


def test_a_skipped_check_is_not_shown_as_passed() -> None:
    table, summary = sample_run()
    summary["check"] = None
    text = visible(run_page(table, summary))
    assert "Check skipped" in text
    assert "passed" not in text


def test_a_name_opens_no_tag_and_ends_no_script() -> None:
    plain, hostile = run_page(*sample_run()), run_page(*troubled_run())
    for markup in ("<script", "</script", "<!--", "<b>bold"):
        assert hostile.count(markup) == plain.count(markup)


def test_a_run_the_size_of_ieee9_is_not_thinned() -> None:
    assert "thinned" not in visible(run_page(*sample_run(rows=15_501)))


def test_a_long_run_is_thinned_and_the_page_says_so() -> None:
    page = run_page(*sample_run(["one"], rows=1_000_000))
    assert "thinned from 1,000,000 rows" in visible(page)
    assert len(page) < 15e6


def test_every_one_of_many_converters_has_a_column() -> None:
    text = visible(run_page(*sample_run(numbered(100))))
    assert all(f">{name}<small>MW" in text for name in numbered(100))


def test_levels_left_out_are_counted() -> None:
    assert "7 more levels" in visible(run_page(*sample_run(levels=MOST_LEVELS + 7)))


def test_the_page_and_the_terminal_import_no_plotting_library() -> None:
    code = (
        "import sys, pfdroop.report.page, pfdroop.report.terminal;"
        "assert not {'matplotlib', 'plotly'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code], check=True)
