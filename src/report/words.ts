/** 1234567 as 1,234,567, without the cost of loading a locale. */
export function grouped(count: number): string {
  return String(Math.round(count)).replace(/\B(?=(\d{3})+$)/g, ",");
}

export function plural(count: number, noun: string): string {
  return `${grouped(count)} ${noun}${count === 1 ? "" : "s"}`;
}

/** Marks the characters that would command a terminal, or reorder the text around them. */
export function visible(text: string): string {
  return text.replace(/[\p{Cc}\p{Bidi_Control}]/gu, (control) => (/\s/.test(control) ? " " : "\uFFFD"));
}

export function shortened(text: string, most: number): string {
  const characters = Array.from(text.slice(0, 2 * most + 2));
  return characters.length <= most ? text : `${characters.slice(0, most - 1).join("")}…`;
}

/** Shortens each text. One that starts as another does, as user agents and paths do, shows where it differs instead. */
export function shortenedApart(texts: readonly string[], most: number): string[] {
  return texts.map((text) => {
    const short = shortened(text, most);
    const twins = texts.filter((other) => other !== text && shortened(other, most) === short);
    if (twins.length === 0) return short;
    const fork = Math.max(...twins.map((twin) => sharedLength(text, twin)));
    // The word that differs is shown from its start, if there is room.
    const lead = text.slice(Math.max(0, fork - most + 5), fork);
    const word = lead.slice(Math.max(lead.lastIndexOf(" "), lead.lastIndexOf("(")) + 1);
    return shortened(`…${word}${text.slice(fork)}`, most);
  });
}

function sharedLength(a: string, b: string): number {
  let length = 0;
  while (length < a.length && a.codePointAt(length) === b.codePointAt(length)) length++;
  return length;
}

/** The first few, and how many are left. */
export function listed(items: readonly string[], most: number): string {
  if (items.length <= most + 1) return items.join(", ");
  return `${items.slice(0, most).join(", ")} and ${grouped(items.length - most)} more`;
}
