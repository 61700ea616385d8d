// What `#table-file` is in a browser.
import { PipelineError } from "../../core/errors.js";

export function openTableFile(path: string): never {
  throw new PipelineError(`there are no files here to read ${path} from. Fetch it, and give its rows as an array.`);
}
