"""River's side of half-space-trees.mjs. Writes each stream to a file in a folder, and prints a line of JSON for it."""
import json
import sys
import time

import numpy as np
from river import anomaly, datasets
from sklearn.datasets import load_breast_cancer, load_digits
from sklearn.metrics import roc_auc_score

folder, seeds, warmup = sys.argv[1], int(sys.argv[2]), int(sys.argv[3])
random = np.random.default_rng(0)
ROWS = 4000


def mix(normal, odd):
    """The normal rows in their order, with odd ones in place of one in thirty."""
    labels = random.random(len(normal)) < 1 / 30
    return np.where(labels[:, None], odd[random.integers(len(odd), size=len(normal))], normal), labels


def by_class(rows, is_odd):
    return mix(random.permutation(rows[~is_odd]), rows[is_odd])


def streams():
    yield "two clusters", mix(random.normal(size=(ROWS, 4)) + 5 * random.integers(2, size=(ROWS, 1)), random.uniform(-3, 8, (ROWS, 4)))
    drift = 3 * np.sin(np.arange(ROWS) / 500)[:, None]
    yield "drifting mean", mix(random.normal(size=(ROWS, 3)) + drift, random.uniform(-6, 6, (ROWS, 3)))
    yield "long tails", mix(random.lognormal(0, 0.6, (ROWS, 5)), random.lognormal(0.8, 0.8, (ROWS, 5)))
    rows, classes = load_breast_cancer(return_X_y=True)
    yield "breast cancer, malignant", by_class(rows, classes == 0)
    rows, classes = load_digits(return_X_y=True)
    yield "digits, 4", by_class(rows[:, rows.std(axis=0) > 1], classes == 4)
    for name, dataset, odd in [("image segments, grass", datasets.ImageSegments(), "grass"), ("phishing", datasets.Phishing(), True)]:
        pairs = list(dataset)
        yield name, by_class(np.array([list(x.values()) for x, _ in pairs], float), np.array([y == odd for _, y in pairs]))


for index, (name, (rows, labels)) in enumerate(streams()):
    path = f"{folder}/{index}.json"
    with open(path, "w") as file:
        json.dump({"rows": rows.tolist(), "labels": labels.tolist()}, file)
    # River takes values from 0 to 1. They get there by the ranges of our warm-up, and outside the timing.
    low, span = rows[:warmup].min(axis=0), np.ptp(rows[:warmup], axis=0)
    points = [dict(enumerate(row)) for row in ((rows - low) / np.where(span > 0, span, 1)).tolist()]
    aucs, seconds = [], 0
    for seed in range(seeds):
        model, scores = anomaly.HalfSpaceTrees(n_trees=25, height=8, window_size=250, seed=seed), []
        # It has no scores in the first window, which is left out of the time too.
        for point in points[:250]:
            model.learn_one(point)
        start = time.process_time()
        for point in points[250:]:
            scores.append(model.score_one(point))
            model.learn_one(point)
        seconds += time.process_time() - start
        aucs.append(roc_auc_score(labels[250:], scores))
    print(json.dumps({"name": name, "path": path, "auc": np.mean(aucs), "rate": seeds * len(scores) / seconds}))
