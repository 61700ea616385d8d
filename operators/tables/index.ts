export { lookup } from "./lookup.js";
