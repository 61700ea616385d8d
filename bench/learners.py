"""The peers' side of learners.mjs: does one job on a CSV file, and prints its CPU seconds as a line of JSON."""
import json
import sys
import time
import warnings

import numpy as np

job, source, target = sys.argv[1:]
rows = np.genfromtxt(source, delimiter=",", skip_header=1)
# It says so when it has used all its rounds.
warnings.simplefilter("ignore")

if job == "scaler":
    from river.preprocessing import StandardScaler

    scaler, points = StandardScaler(), [dict(enumerate(row)) for row in rows.tolist()]

    def work():
        for point in points:
            scaler.transform_one(point)
            scaler.learn_one(point)
else:
    from sklearn.experimental import enable_iterative_imputer  # noqa: F401
    from sklearn.impute import IterativeImputer, KNNImputer

    # With no tolerance it runs all ten rounds, as ours does.
    imputer = IterativeImputer(tol=0) if job == "iterative" else KNNImputer()

    def work():
        return imputer.fit_transform(rows)

start = time.process_time()
result = work()
print(json.dumps({"cpu": time.process_time() - start}))
if result is not None:
    result.tofile(target)
