import csv
import html
import json
import re
from pathlib import Path

import pytest
from conftest import WIND_FARM, gantry, run, solve

HOSTILE = '=HYPERLINK("x")</span><script>document.title="broken"</script><img src=x>&amp;'


def render(page, width):
    """Lays the page out in a frame of this width, and returns what the browser then finds in it."""
    probe = """{const d = this.contentDocument; document.body.textContent = JSON.stringify({
        width: d.documentElement.scrollWidth, text: d.body.innerText, title: d.title,
        rows: d.querySelectorAll('.gantt b').length,
        fetching: d.querySelectorAll('script,img,[src],[href]').length})}"""
    frame = f'<iframe width={width} srcdoc="{html.escape(Path(page).read_text())}" onload="{probe}"></iframe>'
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
