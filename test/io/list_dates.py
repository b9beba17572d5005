"""Prints cftime's dates for random times in each calendar."""
import json

import cftime
import numpy as np

random = np.random.default_rng(4)
cases = []
for calendar in ["standard", "proleptic_gregorian", "julian", "noleap", "all_leap", "360_day"]:
    for units, reach in [("days since 1500-02-28", 500000), ("hours since 1582-10-04 18:30:00", 200), ("minutes since 1999-12-30", 10**6)]:
        times = random.integers(-reach, reach, 200).tolist()
        dates = [date.isoformat() for date in cftime.num2date(times, units, calendar)]
        cases.append(dict(times=times, units=units, calendar=calendar, dates=dates))
print(json.dumps(cases))
