import { registry } from "../../../operators/index.js";
import { COMMANDS, DEFAULT_COMMAND } from "../commands/index.js";
import { textWidth } from "../terminal.js";
import { expressionsPage } from "./expressions.js";
import { typedStep } from "./options.js";
import { commandPage, equivalentsPage, operatorPage, overview } from "./pages.js";

function helpOnStep(name: string): string {
  const equivalents = registry.equivalentsOf(name);
  if (registry.find(name) === undefined && equivalents.length > 0) return equivalentsPage(equivalents, textWidth());
  return operatorPage(registry.get(name, typedStep), equivalents, textWidth());
}

/** The page on an operator, a command or the expressions; "" is the default command. */
export function helpOn(topic: string | undefined): string {
  if (topic === undefined) return overview(textWidth());
  if (/^expressions?$/.test(topic)) return expressionsPage(textWidth());
  const named = topic === "" ? DEFAULT_COMMAND : COMMANDS.get(topic);
  return named === undefined ? helpOnStep(topic) : commandPage(topic, named, textWidth());
}
