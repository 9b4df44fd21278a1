import csv
import html
import json
import re
from pathlib import Path

import pytest
from conftest import DATA, WIND_FARM, gantry, run, solve

HOSTILE = '=HYPERLINK("x")</span><script>document.title="broken"</script><img src=x>&amp;'


def render(page, width, clicks="null"):
    """Lays the page out in a frame of this width, and returns what the browser then finds in it."""
    probe = f"{{const d = this.contentDocument, clicked = {clicks};"
    probe += """document.body.textContent = JSON.stringify({clicked,
        width: d.documentElement.scrollWidth, text: d.body.innerText, title: d.title,
        rows: d.querySelectorAll('.gantt b').length,
        fetching: d.querySelectorAll('script:not(body>script),img,[src],[href]').length})}"""
    frame = (
        f'<iframe width={width} srcdoc="{html.escape(Path(page).read_text())}" onload="{html.escape(probe)}"></iframe>'
    )
    Path("frame.html").write_text(f"<meta charset=utf-8><body>{frame}")
    browser = ["chromium", "--headless", "--no-sandbox", "--disable-background-networking", "--user-data-dir=profile"]
    dom = run(*browser, "--dump-dom", Path("frame.html").resolve().as_uri()).stdout
    return json.loads(html.unescape(re.search("<body>(.*)</body>", dom, re.DOTALL)[1]))


@pytest.mark.parametrize("width", [360, 1200])
def test_the_page_gives_the_answer_first_and_fits(width):
    solve(*WIND_FARM, "--schedules", 20000, "--objective", "pareto", "--report", "plan.html")
    seen = render("plan.html", width)
    assert (seen["rows"], seen["fetching"]) == (140, 0)
    assert seen["width"] <= width
    assert "80% chance of finishing by" in seen["text"][:200]
    for part in ("When it finishes", "by start day", "Workable days", "Pareto front", "main crane", "Convergence"):
        assert part in seen["text"]


def test_a_large_project_without_weather():
    gantry("generate", "--activities", 2000, "--output", "big.json")
    solve("big.json", "--schedules", 20, "--report", "plan.html")
    seen = render("plan.html", 360)
    assert seen["rows"] == 2000
    assert seen["width"] <= 360
    assert "When it finishes" not in seen["text"]


def test_a_study_that_levels_nothing_still_has_its_chart():
    found = solve(DATA / "school.xer", "--ignore-resources", "--estimate", "*=90%..140%", "--report", "plan.html")
    assert render("plan.html", 1200)["rows"] >= len(found["activities"]) > 0


def test_names_stay_text():
    activity = {"id": HOSTILE, "name": HOSTILE, "duration": 2, "demands": {HOSTILE: 1}}
    Path("p.json").write_text(
        json.dumps({"name": HOSTILE, "resources": [{"id": HOSTILE, "capacity": 1}], "activities": [activity]})
    )
    solve("p.json", "--earliest-start", "2028-02-28", "--report", "plan.html", "--output", "plan.csv")
    seen = render("plan.html", 800)
    assert (seen["title"], seen["fetching"]) == (HOSTILE, 0)
    with open("plan.csv", encoding="utf-8-sig") as file:
        (row,) = csv.DictReader(file)
    assert (row["name"], row["start_date"], row["finish_date"]) == ("'" + HOSTILE, "2028-02-28", "2028-02-29")


def test_the_chart_folds_and_is_searched():
    solve(DATA / "school.xer", "--data-date", "2027-03-10", "--report", "plan.html")
    clicks = """(() => {
        const shown = () => [...d.querySelectorAll('.rows > .row')].filter(row => row.offsetHeight).length;
        const type = text => {
            d.getElementById('search').value = text;
            d.getElementById('search').dispatchEvent(new Event('input'));
        };
        const steps = [() => 0, () => d.querySelectorAll('.heading')[1].click(), () => d.getElementById('fold').click(),
            () => type('POUR'), () => type('block 2'), () => type(''), () => d.getElementById('unfold').click(),
            () => d.getElementById('critical-only').click()];
        return [...steps.map(step => (step(), shown())), d.querySelectorAll('.critical:not([hidden])').length,
            d.querySelectorAll('.day-off').length, d.querySelectorAll('.data-date').length];
    })()"""
    *counts, filtered, critical, days_off, data_dates = render("plan.html", 1200, clicks)["clicked"]
    assert counts == [34, 24, 4, 10, 12, 4, 34]
    assert 5 < critical < filtered <= critical + 4 < 34
    assert (days_off > 20, data_dates) == (True, 1)
