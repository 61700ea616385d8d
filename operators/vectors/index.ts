export { featureHasher } from "./feature-hasher.js";
export { hashingVectorizer } from "./hashing-vectorizer.js";
export { multiHotEncoder } from "./multi-hot-encoder.js";
export { tfIdf } from "./tf-idf.js";
