#!/usr/bin/env python3
"""Writes a made-up Primavera schedule of school blocks: make_schedule.py [BLOCKS] > FILE.xer

With the default of three blocks it is data/school.xer. It stores no computed dates, since Primavera never saw it.
"""

import sys
from collections.abc import Iterable, Iterator
from datetime import date
from typing import NamedTuple


class Step(NamedTuple):
    name: str
    days: int
    trade: str
    resources: dict[str, int]
    links: list[tuple[int, str, int]]  # An earlier step, the type, and the lag in days.


STEPS = [
    Step("Excavate", 8, "Earthworks", {"DIG": 1, "CREW": 2}, []),
    Step("Lay drains", 6, "Earthworks", {"DIG": 1, "CREW": 2}, [(0, "SS", 4)]),
    Step("Pour footings", 5, "Concrete", {"CREW": 4}, [(0, "FS", 0)]),
    Step("Pour slab", 4, "Concrete", {"CREW": 4}, [(1, "FS", 0), (2, "FS", 3)]),
    Step("Erect steel frame", 12, "Lifting", {"CRANE": 1, "CREW": 3}, [(3, "FS", 5)]),
    Step("Lift roof panels", 7, "Lifting", {"CRANE": 1, "CREW": 3}, [(4, "FS", -2)]),
    Step("Build walls", 15, "Masonry", {"CREW": 4}, [(4, "SS", 8), (5, "FF", 3)]),
    Step("Install services", 20, "Inside", {"FIT": 3}, [(5, "FS", 0), (6, "SS", 8)]),
    Step("Finish rooms", 18, "Inside", {"FIT": 3}, [(6, "FS", 0), (7, "FF", 5)]),
    Step("Hand over", 0, "Inside", {}, [(8, "FS", 0)]),
]
RESOURCES = {"DIG": ("Excavator", 1), "CRANE": ("Mobile crane", 1), "CREW": ("Site crew", 8), "FIT": ("Fitters", 6)}
TRADES = sorted({step.trade for step in STEPS})
HOLIDAYS = [date(2027, 3, 26), date(2027, 3, 29), date(2027, 5, 31), *(date(2027, 12, day) for day in range(24, 32))]
START = "2027-03-01 08:00"


def calendar_data() -> str:
    shifts = "(0||0(s|08:00|f|12:00)())(0||1(s|13:00|f|17:00)())"
    week = "".join(f"(0||{day}()({'' if day in (1, 7) else shifts}))" for day in range(1, 8))
    days_off = "".join(f"(0||{index}(d|{(day - date(1899, 12, 30)).days})())" for index, day in enumerate(HOLIDAYS))
    return f"(0||CalendarData()((0||DaysOfWeek()({week}))(0||Exceptions()({days_off}))))"


def table(name: str, fields: str, rows: Iterable[Iterable[object]]) -> Iterator[str]:
    yield f"%T\t{name}"
    yield "\t".join(["%F", *fields.split()])
    yield from ("\t".join(["%R", *map(str, row)]) for row in rows)


def schedule(blocks: int) -> Iterator[str]:
    tasks = [(100 * block + index, block, step) for block in range(1, blocks + 1) for index, step in enumerate(STEPS)]
    yield "ERMHDR\t20.12\t2027-01-04\tProject\t\t\t\tProject Management\tEUR"
    yield from table(
        "PROJECT", "proj_id proj_short_name clndr_id plan_start_date last_recalc_date", [(1, "SCHOOL", 1, START, START)]
    )
    yield from table("CALENDAR", "clndr_id clndr_name day_hr_cnt clndr_data", [(1, "Site week", 8, calendar_data())])
    branches = [(block, 1, 0, block, block, f"Block {block}") for block in range(1, blocks + 1)]
    yield from table(
        "PROJWBS",
        "wbs_id proj_id parent_wbs_id seq_num wbs_short_name wbs_name",
        [(0, 1, "", 0, "SCHOOL", "A made-up school"), *branches],
    )
    resource_ids = {key: number for number, key in enumerate(RESOURCES, 1)}
    trade_ids = {trade: number for number, trade in enumerate(TRADES, 1)}
    yield from table(
        "RSRC",
        "rsrc_id rsrc_short_name rsrc_name rsrc_type",
        [(resource_ids[key], key, name, "RT_Labor") for key, (name, _) in RESOURCES.items()],
    )
    yield from table(
        "RSRCRATE",
        "rsrc_id max_qty_per_hr start_date",
        [(resource_ids[key], limit, START) for key, (_, limit) in RESOURCES.items()],
    )
    yield from table("ACTVTYPE", "actv_code_type_id actv_code_type seq_num", [(1, "Trade", 1)])
    yield from table(
        "ACTVCODE",
        "actv_code_id actv_code_type_id short_name seq_num",
        [(number, 1, trade, number) for trade, number in trade_ids.items()],
    )
    yield from table(
        "TASK",
        "task_id proj_id wbs_id clndr_id task_type status_code task_code task_name target_drtn_hr_cnt",
        (
            (
                key,
                1,
                block,
                1,
                "TT_Task" if step.days else "TT_FinMile",
                "TK_NotStart",
                f"A{key}",
                step.name,
                8 * step.days,
            )
            for key, block, step in tasks
        ),
    )
    links = [
        (key, 100 * block + before, 1, 1, f"PR_{kind}", 8 * lag)
        for key, block, step in tasks
        for before, kind, lag in step.links
    ]
    yield from table(
        "TASKPRED",
        "task_pred_id task_id pred_task_id proj_id pred_proj_id pred_type lag_hr_cnt",
        ((number, *link) for number, link in enumerate(links, 1)),
    )
    yield from table(
        "TASKRSRC",
        "task_id rsrc_id remain_qty_per_hr",
        ((key, resource_ids[resource], units) for key, _, step in tasks for resource, units in step.resources.items()),
    )
    yield from table("TASKACTV", "task_id actv_code_id", ((key, trade_ids[step.trade]) for key, _, step in tasks))
    yield "%E"


if __name__ == "__main__":
    print("\n".join(schedule(int(sys.argv[1]) if len(sys.argv) > 1 else 3)))
