import type { Commands } from "../command.js";
import { helpPage } from "../help/topics.js";
import { command as apply } from "./apply.js";
import { command as auto } from "./auto.js";
import { command as explain } from "./explain.js";
import { command as fit } from "./fit.js";
import { helpCommand } from "./help.js";
import { command as kafka } from "./kafka.js";
import { command as list } from "./list.js";
import { command as merge } from "./merge.js";
import { command as profile } from "./profile.js";
import { command as run } from "./run.js";

/** What runs when the first word is no command's name. */
export const DEFAULT_COMMAND = run;

export const COMMANDS: Commands = new Map(
  Object.entries({ fit, apply, merge, auto, kafka, profile, explain, list, help: helpCommand(helpOn) }),
);

export function helpOn(topic: string | undefined): string {
  return helpPage(topic, COMMANDS, DEFAULT_COMMAND);
}
