# Writes vector-cases.json: scikit-learn's vectors, as "index:value ..." for each row.
import json, pathlib
from sklearn.feature_extraction import FeatureHasher
from sklearn.feature_extraction.text import HashingVectorizer, TfidfTransformer

TEXTS = [
    "The card, the CARD and a_b x 42!",
    "Größe İstanbul ΟΔΟΣ ǅ ﬁn café cafe\u0301",
    "東京 タワー 中 हिन्दी ٣٤ ½² Ⅷx",
    "𝒜𝒷 😀😀 𠮷 𠮷野家",
    "a \t b\x1c\x85c\ufeff\ufeffd\u3000",
    "?",
    "the 東京 card",
]
ROWS = [{"city": "Zürich", "kind": "a", "amount": 2.5}, {"city": "東京", "amount": 0}, {"kind": "b", "amount": -1e-3}]

def spelt(matrix):
    matrix.eliminate_zeros()
    matrix.sort_indices()
    return [" ".join(f"{i}:{x:.12g}" for i, x in zip(row.indices, row.data)) for row in matrix]

def hashed(nFeatures=2**20, ngrams=(1, 1), alternateSign=True, norm="l2", **same):
    norm = None if norm == "none" else norm
    return HashingVectorizer(n_features=nFeatures, ngram_range=tuple(ngrams), alternate_sign=alternateSign, norm=norm, **same).transform(TEXTS)

def weighted(sublinear=False, norm="l2", **counting):
    return TfidfTransformer(sublinear_tf=sublinear, norm=norm).fit_transform(hashed(alternateSign=False, norm="none", **counting))

def case(operator, vectors, **params):
    return [operator, params, spelt(vectors(**params))]

def features(nFeatures=2**20, alternateSign=True):
    return FeatureHasher(n_features=nFeatures, alternate_sign=alternateSign).transform(ROWS)

cases = [
    case("HashingVectorizer", hashed),
    case("HashingVectorizer", hashed, ngrams=[1, 3], lowercase=False, norm="none", nFeatures=2**31 - 1),
    case("HashingVectorizer", hashed, analyzer="char", ngrams=[2, 3], norm="none", nFeatures=1000),
    case("HashingVectorizer", hashed, nFeatures=3, norm="l1"),
    case("HashingVectorizer", hashed, nFeatures=3, binary=True),
    case("TfIdf", weighted),
    case("TfIdf", weighted, nFeatures=7, ngrams=[1, 2], sublinear=True, norm="l1"),
    case("FeatureHasher", features),
    case("FeatureHasher", features, nFeatures=2, alternateSign=False),
]
pathlib.Path(__file__).with_suffix(".json").write_text(json.dumps({"texts": TEXTS, "rows": ROWS, "cases": cases}))
