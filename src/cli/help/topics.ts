import { registry } from "../../../operators/index.js";
import type { Command, Commands } from "../command.js";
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
export function helpPage(topic: string | undefined, commands: Commands, defaultCommand: Command): string {
  if (topic === undefined) return overview(commands, textWidth());
  if (/^expressions?$/.test(topic)) return expressionsPage(textWidth());
  const named = topic === "" ? defaultCommand : commands.get(topic);
  return named === undefined ? helpOnStep(topic) : commandPage(topic, named, commands, textWidth());
}
