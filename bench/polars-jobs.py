"""The jobs of polars.mjs, file to file: python polars-jobs.py JOB IN OUT. Each file's format goes by its extension."""

import sys
from pathlib import Path

import polars as pl

delay, distance, origin = pl.col("delay"), pl.col("distance"), pl.col("origin")
time = pl.col("date").str.to_datetime("%Y-%m-%dT%H:%M:%S")

JOBS = {
    "derive": lambda rows: rows.with_columns(pace=delay / distance, late=(delay > 15) & (origin != "ORD")),
    "scale": lambda rows: rows.with_columns((delay - 6.67) / 32.3, (distance - 731.6) / 574.1),
    "filter": lambda rows: rows.filter((delay > 15) & (origin != "ORD")),
    "rolling-rows": lambda rows: rows.with_columns(
        mean=delay.rolling_mean(20, min_samples=1).over(origin), std=delay.rolling_std(20, min_samples=1).over(origin)
    ),
    "rolling-time": lambda rows: rows.with_columns(t=time)
    .with_columns(mean=delay.rolling_mean_by("t", "1h").over(origin))
    .drop("t"),
    "tumble": lambda rows: rows.group_by(origin, time.dt.truncate("1h")).agg(pl.len(), mean=delay.mean(), max=delay.max()),
}

job, source, target = sys.argv[1:]
result = JOBS[job](getattr(pl, f"scan_{Path(source).suffix[1:]}")(source))
getattr(result, f"sink_{Path(target).suffix[1:]}")(target)
