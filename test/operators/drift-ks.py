# Writes drift-ks.json: SciPy's exact two-sample Kolmogorov-Smirnov test of each window of a series against its first.
import json, pathlib
import numpy as np
from scipy.stats import ks_2samp

WINDOW = 30
values = np.round(np.random.default_rng(3).normal(size=100) + np.arange(100) / 45, 1)
tests = [ks_2samp(values[:WINDOW], values[end - WINDOW : end], method="exact") for end in range(WINDOW + 1, 101)]
document = {"window": WINDOW, "values": values.tolist(), "tests": [[round(t.statistic * WINDOW), t.pvalue] for t in tests]}
pathlib.Path(__file__).with_suffix(".json").write_text(json.dumps(document))
