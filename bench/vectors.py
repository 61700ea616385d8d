# One job of vectors.mjs in scikit-learn: vectors.py JOB IN.csv OUT.svm. It prints its CPU seconds, which leave out the imports.
import json, sys, time
import pandas as pd
from sklearn.datasets import dump_svmlight_file
from sklearn.feature_extraction import FeatureHasher
from sklearn.feature_extraction.text import HashingVectorizer, TfidfTransformer

JOBS = {
    "words": lambda texts: HashingVectorizer().transform(texts),
    "words and pairs": lambda texts: HashingVectorizer(ngram_range=(1, 2)).transform(texts),
    "3 characters": lambda texts: HashingVectorizer(analyzer="char", ngram_range=(3, 3)).transform(texts),
    "tf-idf, fitted": lambda texts: TfidfTransformer().fit_transform(HashingVectorizer(alternate_sign=False, norm=None).transform(texts)),
    "categories": lambda rows: FeatureHasher().transform(rows),
}

JOBS["tf-idf, online"] = JOBS["tf-idf, fitted"]

job, source, target = sys.argv[1:]
start = time.process_time()
frame = pd.read_csv(source)
given = frame.to_dict("records") if job == "categories" else frame["text"].tolist()
read = time.process_time()
matrix = JOBS[job](given)
done = time.process_time()
dump_svmlight_file(matrix, [0] * len(frame), target, zero_based=False)
print(json.dumps({"cpu": time.process_time() - start, "inMemory": done - read}))
