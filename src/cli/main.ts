import { isMainThread } from "node:worker_threads";
import { registry } from "../../operators/index.js";
import { DataError, explainRejection, messageOf, PipelineError, RowError } from "../core/errors.js";
import { manifest } from "../lazy-imports/packages.js";
import { parseInvocation } from "./arguments/invocation.js";
import { COMMANDS, DEFAULT_COMMAND, helpOn } from "./commands/index.js";
import { OutputClosed, print } from "./io/byte-file.js";
import { loadOperators, operatorFilesIn } from "./own-operators.js";
import { Interrupted } from "./signals.js";
import { isTerminal, say } from "./terminal.js";
import { serve } from "./threads/worker.js";

async function dispatch(args: readonly string[]): Promise<void> {
  if (args[0] === "--version" || args[0] === "-V") return print(`${manifest().version}\n`);
  const name = COMMANDS.has(args[0]) ? args[0] : "";
  const command = COMMANDS.get(name) ?? DEFAULT_COMMAND;
  if (Object.values(command.flags).some((shape) => "operators" in shape)) await loadOperators(operatorFilesIn(args));
  const asksForHelp = args.findIndex((word) => word === "--help" || word === "-h");
  if (asksForHelp >= 0 || (args.length === 0 && isTerminal(0))) {
    const words = args.slice(0, asksForHelp);
    const step =
      words.findLast((word) => registry.find(word) !== undefined) ??
      words.findLast((word) => registry.equivalentsOf(word).length > 0);
    return print(helpOn(asksForHelp < 0 ? undefined : (step ?? name)));
  }
  await command.run(parseInvocation(name, command, args.slice(name === "" ? 0 : 1)));
}

/** Says what went wrong, in one line, and returns the exit code. */
function report(error: unknown): number {
  if (error instanceof OutputClosed) return 0;
  if (error instanceof Interrupted) return error.exitCode;
  if (error instanceof RowError) say(`${explainRejection(error.rejection)}. Fix the row, or pass --on-error skip.`);
  else if (error instanceof DataError || error instanceof PipelineError) say(error.message);
  else if (process.env.FE_STREAM_DEBUG) console.error(error);
  else say(`unexpected failure: ${messageOf(error)}. Set FE_STREAM_DEBUG=1 to see where.`);
  return error instanceof PipelineError ? 2 : 1;
}

if (isMainThread) {
  // Every write has completed by then. An input that is still open must not keep the process alive.
  dispatch(process.argv.slice(2)).then(
    () => process.exit(0),
    (error) => process.exit(report(error)),
  );
} else {
  serve();
}
