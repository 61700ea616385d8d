"""LightGBM with its defaults, for bench/boosting.mjs and bench/auto-trees.mjs. Usage: boosting.py JOBS.json

A job has `train` and `test` (lists of rows of one form), `target` and `classes` (empty for a number). Text is given
to LightGBM as categories, and the columns in `dates` as numbers. It prints each job's score and CPU seconds.
"""

import json
import sys
import time

import lightgbm
import pandas
from sklearn import metrics


def features(job):
    table = pandas.DataFrame(job["train"] + job["test"])
    labels, cut = table.pop(job["target"]), len(job["train"])
    for name, column in table.items():
        if name in job.get("dates", []):
            times = pandas.to_datetime(column, format="mixed", utc=True)
            table[name] = (times - pandas.Timestamp(0, tz="UTC")).dt.total_seconds()
        elif not pandas.api.types.is_numeric_dtype(column):
            texts = column.map(str, na_action="ignore")
            known = sorted(texts[:cut].dropna().unique())
            table[name] = pandas.Categorical(texts.where(texts.isin(known)), categories=known)
    table.columns = [f"x{i}" for i in range(table.shape[1])]
    if job["classes"]:
        labels = labels.map(job["classes"].index)
    return table[:cut], labels[:cut], table[cut:], labels[cut:]


def run(job):
    train, taught, test, truth = features(job)
    model = (lightgbm.LGBMClassifier if job["classes"] else lightgbm.LGBMRegressor)(n_jobs=1, verbose=-1)
    start = time.process_time()
    model.fit(train, taught)
    seconds = time.process_time() - start
    if len(job["classes"]) == 2:
        score = metrics.roc_auc_score(truth, model.predict_proba(test)[:, 1])
    else:
        score = model.score(test, truth)
    return {"score": score, "seconds": seconds}


with open(sys.argv[1], encoding="utf8") as jobs:
    print(json.dumps([run(job) for job in json.load(jobs)]))
