export { halfSpaceTrees } from "./half-space-trees.js";
export { ipFeatures } from "./ip-features.js";
export { logTemplate } from "./log-template.js";
export { parseJson } from "./parse-json.js";
export { urlFeatures } from "./url-features.js";
export { userAgentFeatures } from "./user-agent-features.js";
