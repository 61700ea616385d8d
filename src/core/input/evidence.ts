import { type Batch, whereIs } from "../data/batch.js";
import { type Cell, cellText } from "../data/cell.js";
import type { InputColumn, Stray, TypeWarning } from "../data/column.js";
import { holdsText, TRAITS } from "../data/column-types.js";
import { type DeclaredType, declarationOf } from "../data/declared-types.js";
import { quote } from "../errors.js";
import { kebabCase } from "../names.js";
import { mayBeSerial } from "../time/epoch.js";
import { DATE_ORDERS, type DateOrder, possibleOrders } from "../time/spelled.js";
import { formatFlags } from "./dates.js";
import { normalised } from "./decoders.js";
import { nearNumberNote } from "./near-numbers.js";
import { Spellings } from "./spellings.js";
import { type Kind, type KindCounts, majorityType, noKinds } from "./typing.js";

/** How many of a column's texts are looked at for the sake of a warning, so that a long input costs no more. */
const EXAMINED = 1000;
const NAMES_DATES = /(?:^|[^a-z])(?:date|day|datetime|timestamp)(?:$|[^a-z])/;

/** What the warm-up rows show of one column. */
export class Evidence {
  /** Whether its first number was a string, in a format that has numbers too. */
  isQuoted: boolean | undefined;
  /** `unordered` are the dates that cannot be read until the order of their parts is known, such as 01/02/2024. */
  private readonly counts = { ...noKinds(), unordered: 0 };
  /** The first value of each kind, in order of arrival. */
  private readonly firsts = new Map<Kind | "unordered", Stray>();
  /** The orders that every date so far fits. */
  private orders: readonly DateOrder[] = DATE_ORDERS;
  hasOrderedDates = false;
  private nearNumbers = 0;
  private readonly spellings = new Spellings(EXAMINED);

  constructor(
    readonly name: string,
    private readonly path: readonly string[],
    readonly declared?: DeclaredType,
    /** Its format says so, and it is a number even if the warm-up has only gaps. */
    private readonly holdsIntegers: boolean = false,
  ) {}

  /** Counts a cell that is no gap. */
  add(read: Kind, cell: Cell, batch: Batch, row: number): void {
    const hasOrder = (read === "text" || read === "datetime") && typeof cell === "string" && this.narrowOrders(cell);
    this.hasOrderedDates ||= hasOrder;
    const kind = hasOrder && read === "text" ? "unordered" : read;
    if (kind === "text" && typeof cell === "string" && this.counts.text < EXAMINED) this.examine(cell);
    if (this.counts[kind]++ > 0) return;
    this.firsts.set(kind, { where: whereIs(batch.shape.dialect, batch.line(row)), text: cellText(cell ?? "") });
  }

  /** Where the pipeline has a `dateFormat`, a date that it did not read is a stray one. */
  column(dateFormat: string | undefined): InputColumn {
    const { name, path, orders, declared } = this;
    const order = orders.length === 1 ? orders[0] : undefined;
    const hasOpenOrder = this.hasOrderedDates && orders.length > 1 && dateFormat === undefined && declared !== "text";
    const { unordered, ...counts } = this.counts;
    counts[order === undefined ? "text" : "datetime"] += unordered;
    const type =
      declarationOf(this).type ?? (this.holdsIntegers && this.firsts.size === 0 ? "number" : majorityType(counts));
    if (holdsText(type)) {
      const warning = declared === undefined ? (this.orderWarning() ?? this.typeWarning(counts)) : undefined;
      return {
        name,
        path,
        type,
        declared,
        order,
        isOrderSeen: true,
        hasOpenOrder,
        stray: declared === undefined ? this.firstBut("number") : undefined,
        warning,
        clash: this.spellings.clash,
      };
    }
    const areRead = TRAITS[type].isTime && order !== undefined && dateFormat === undefined;
    return {
      name,
      path,
      type,
      declared,
      quoted: (TRAITS[type].isNumeric && declared === undefined && this.isQuoted) || undefined,
      order,
      isOrderSeen: true,
      hasOpenOrder,
      warning: TRAITS[type].isNumeric && declared === undefined ? this.serialWarning() : undefined,
      stray: areRead ? this.firstBut(type, "unordered") : this.firstBut(type),
    };
  }

  private firstBut(...kinds: string[]): Stray | undefined {
    return [...this.firsts].find(([kind]) => !kinds.includes(kind))?.[1];
  }

  /** Returns whether the text is a date to which order matters. */
  private narrowOrders(text: string): boolean {
    const possible = possibleOrders(text);
    if (possible.length > 0) this.orders = this.orders.filter((order) => possible.includes(order));
    return possible.length > 0;
  }

  private examine(text: string): void {
    this.spellings.see(normalised(text));
    // Digits alone are text on purpose.
    if (nearNumberNote(text) !== undefined && /\D/.test(text)) this.nearNumbers++;
  }

  /** A column of dates that a spreadsheet saved as numbers would be left out by the steps for dates. */
  private serialWarning(): TypeWarning | undefined {
    const first = this.firsts.get("number");
    if (first === undefined || !mayBeSerial(Number(first.text)) || !NAMES_DATES.test(kebabCase(this.name)))
      return undefined;
    const message =
      `it is read as numbers: ${first.where} has ${first.text}. ` +
      "If that is a spreadsheet's count of days, save the column as dates.";
    return { like: "datetime", isSure: false, message };
  }

  private orderWarning(): TypeWarning | undefined {
    const { orders, firsts } = this;
    const { unordered, ...counts } = this.counts;
    const first = firsts.get("unordered");
    if (first === undefined || majorityType({ ...counts, datetime: counts.datetime + unordered }) !== "datetime")
      return undefined;
    const fit = orders.length === 0 ? "no one order" : "more than one order";
    const message =
      `its dates fit ${fit} of day, month and year, so it is read as text: ` +
      `${first.where} has ${quote(first.text)}. Pass ${formatFlags(first.text)}.`;
    return { like: "datetime", isSure: true, message };
  }

  private typeWarning({ number, boolean, datetime, text }: KindCounts): TypeWarning | undefined {
    const half = (number + boolean + datetime + text) / 2;
    const near = this.nearNumbers * Math.max(1, this.counts.text / EXAMINED);
    const like = number + near > half ? "number" : datetime > half ? "datetime" : undefined;
    const first = like && (this.firsts.get("text") ?? this.firstBut(like));
    if (like === undefined || first === undefined) return undefined;
    const note = like === "number" ? nearNumberNote(first.text) : undefined;
    const remedy = `. Mend such values, name them in --null-values, or put cast --type ${like} first.`;
    const message =
      `most values look like ${like === "number" ? "numbers" : "times"}, but it is read as text: ` +
      `${first.where} has ${quote(first.text)}${note === undefined ? remedy : ` (${note}).`}`;
    return { like, isSure: false, message };
  }
}
