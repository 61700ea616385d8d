import type { Parser } from "bowser";
import * as packages from "#lazy";
import { defineOperator, perColumn } from "../../src/core/contract/index.js";
import { textOptions } from "../text/derive.js";
import { appendFeatures, type Features, featuresOption } from "./features.js";

/** The libraries' patterns can take quadratic time, and no real agent is longer. */
const LONGEST = 512;

const parser = (agent: string): Parser.Parser => packages.bowser().getParser(agent, true);

const FEATURES = {
  // For a browser that it does not know, Bowser gives the first product, which all browsers say is Mozilla.
  browser: [
    "text",
    (agent) =>
      parser(agent)
        .getBrowserName()
        .replace(/^Mozilla\b.*/, "") || undefined,
  ],
  os: ["text", (agent) => parser(agent).getOSName() || undefined],
  device: ["text", (agent) => parser(agent).getPlatformType() || undefined],
  bot: ["number", (agent) => Number(packages.isbot().isbot(agent))],
} satisfies Features<string>;

function readAgent(text: string): string | undefined {
  const agent = text.slice(0, LONGEST).trim();
  return /[a-z]/i.test(agent) ? agent : undefined;
}

export const userAgentFeatures = defineOperator({
  name: "UserAgentFeatures",
  summary: "Finds the browser, system and kind of device in a User-Agent header, and whether it is a bot's.",
  notes: `Appends \`{column}_{feature}\`. The names are those of the package bowser, and \`device\` is \`desktop\`, \`mobile\`, \`tablet\`, \`tv\`
or \`bot\`. What it cannot tell is a gap. \`bot\` is the verdict of the package isbot: 1 for crawlers, for tools such as curl, and
for most else that is not like a browser. A text without a letter, such as \`-\`, gives only gaps.

The first ${LONGEST} characters are read. A newer version of either package may know more agents, also under a saved model.`,
  learns: "nothing",
  options: { ...textOptions, ...featuresOption(FEATURES) },
  example: {
    params: { dropOriginal: true },
    input: [
      "id,agent",
      "1,Mozilla/5.0 (X11; Linux x86_64; rv:128.0) Gecko/20100101 Firefox/128.0",
      "2,curl/8.5.0",
      "3,-",
    ],
    output: ["id,agent_browser,agent_os,agent_device,agent_bot", "1,Firefox,Linux,desktop,0", "2,,,,1", "3,,,,"],
  },
  create: (step, { features }) =>
    perColumn(step.texts(), (column) => ({
      bind: (out) => appendFeatures(out, column, FEATURES, features, readAgent),
    })),
});
