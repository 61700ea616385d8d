"""The jobs of polars.mjs, file to file: python polars-jobs.py JOB IN OUT. Each file's format goes by its extension."""

import sys
from pathlib import Path

import polars as pl

delay, distance, origin = pl.col("delay"), pl.col("distance"), pl.col("origin")

JOBS = {
    "derive": lambda rows: rows.with_columns(pace=delay / distance, late=(delay > 15) & (origin != "ORD")),
    "filter": lambda rows: rows.filter((delay > 15) & (origin != "ORD")),
}

job, source, target = sys.argv[1:]
result = JOBS[job](getattr(pl, f"scan_{Path(source).suffix[1:]}")(source))
getattr(result, f"sink_{Path(target).suffix[1:]}")(target)
