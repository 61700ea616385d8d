export { ipFeatures } from "./ip-features.js";
export { parseJson } from "./parse-json.js";
export { urlFeatures } from "./url-features.js";
