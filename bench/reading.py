#!/usr/bin/env python3
"""The time and memory that forty years of made-up hourly rows take to read, in a buoy's layout."""

import datetime
import random
import tempfile
from pathlib import Path

from common import GANTRY, cost

if __name__ == "__main__":
    draw = random.Random(1)
    lines = ["#YY  MM DD hh mm WDIR WSPD GST  WVHT   DPD   APD MWD   PRES  ATMP  WTMP  DEWP  VIS  TIDE"]
    for hour in range(40 * 8766):
        time = datetime.datetime(1985, 1, 1) + datetime.timedelta(hours=hour)
        wind = draw.expovariate(1 / 4)
        steady = " 7.10  5.20 180 1013.2  11.3  12.0   8.1 99.0 99.00"
        lines.append(f"{time:%Y %m %d %H %M} 200 {wind:4.1f} {1.3 * wind:4.1f} {wind / 5:5.2f} {steady}")
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "buoy.txt").write_text("\n".join(lines) + "\n")
        seconds, memory = cost(GANTRY, "weather", "--weather", Path(folder, "buoy.txt"), "--limit", "lift: wind <= 12")
    print(f"{len(lines) - 1:,} rows of 18 columns: {seconds:.2f} s and {memory:.0f} MiB.")
