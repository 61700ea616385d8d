// Imported on use, since measuring the width of Unicode text takes long to set up.
export { driftText } from "./drift-text.js";
export { explanationText } from "./explanation-text.js";
export { profileText } from "./profile-text.js";
