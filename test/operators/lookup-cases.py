# Writes lookup-cases.json: pandas' merge_asof on seeded rows, with ties, unknown keys and a tolerance.
import json, pathlib, random
import pandas as pd

random.seed(1)
table = [{"id": random.choice("abcd"), "since": 1_700_000_000 + 10 * random.randrange(30), "v": v} for v in range(40)]
rows = [{"id": random.choice("abcde"), "time": 1_700_000_000 + 5 * t} for t in range(-2, 66)]
right = pd.DataFrame(table).sort_values("since", kind="stable")

def merged(**options):
    columns = right if "by" in options else right.drop(columns="id")
    v = pd.merge_asof(pd.DataFrame(rows), columns, left_on="time", right_on="since", **options).v
    return [None if pd.isna(x) else int(x) for x in v]

cases = {"keyed": merged(by="id"), "ttl": merged(by="id", tolerance=20), "unkeyed": merged()}
document = {"table": [list(row.values()) for row in table], "rows": [list(row.values()) for row in rows], **cases}
pathlib.Path(__file__).with_suffix(".json").write_text(json.dumps(document))
