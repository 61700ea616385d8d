import { parseIso } from "./iso.js";
import { parseRareIso } from "./iso-forms.js";
import { strftimeParser } from "./strftime.js";
import { TimeZone } from "./zone.js";

/** Text to epoch milliseconds; undefined if it is no time. */
export type TimeParser = (text: string) => number | undefined;

export interface TimeNotation {
  /** strftime codes; without them, ISO 8601. */
  readonly format?: string | undefined;
  /** The zone of times that are written without an offset. The default is UTC, never the machine's. */
  readonly timezone?: string | undefined;
}

export function timeParser({ format, timezone }: TimeNotation = {}): TimeParser {
  const zone = new TimeZone(timezone);
  return format === undefined
    ? (text) => parseIso(text, zone) ?? parseRareIso(text, zone)
    : strftimeParser(format, zone);
}
