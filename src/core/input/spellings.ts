import { quote } from "../errors.js";

const LONGEST = 100;

/** Looks for two categories of a column that differ only in how they were typed. It gives up after `most` categories. */
export class Spellings {
  /** The first such pair, as a message. */
  clash: string | undefined;
  private readonly byFolded = new Map<string, string>();

  constructor(
    private most: number,
    known: Iterable<string> = [],
  ) {
    for (const category of known) if (category.length <= LONGEST) this.byFolded.set(fold(category), category);
  }

  /** Takes a category in NFC. */
  see(category: string): void {
    if (this.most-- <= 0 || category.length > LONGEST) return;
    const folded = fold(category);
    const twin = this.byFolded.get(folded) ?? category;
    this.byFolded.set(folded, twin);
    if (twin === category) return;
    this.most = 0;
    const [difference, step] =
      cleaned(twin) === cleaned(category)
        ? ["case or spaces", "text-cleaning trim,collapse_whitespace,lower"]
        : ["a last full stop or the form of a character", "alias-replacement"];
    this.clash =
      `${quote(twin)} and ${quote(category)} differ only by ${difference}, and count as two categories. ` +
      `To make them one, fit with ${step} as the first step.`;
  }
}

/** NFKC makes full-width letters plain. */
function fold(category: string): string {
  return cleaned(category.normalize("NFKC")).replace(/(?<=\p{L})\.$/u, "");
}

function cleaned(category: string): string {
  return category.trim().replace(/\s+/g, " ").toLowerCase();
}
