// What `#lazy` is in a browser, which has no synchronous loader. Each package has a file of its own, so that a bundle
// includes only those that its program calls.
export { bowser } from "./bowser.js";
export { countries } from "./countries.js";
export { distributions } from "./distributions.js";
export { isbot } from "./isbot.js";
export { matrix } from "./matrix.js";
export { solver } from "./solver.js";
