import { type Batch, type InputRow, type Receiver, RowBatch, rowOf, whereIs } from "../../core/data/batch.js";
import type { Rejection } from "../../core/errors.js";
import type { ReadContext } from "../reader.js";
import { SpanBatch } from "../spans/spans.js";
import type { FooterSigns } from "./footer-signs.js";

/** The most lines that a footer is taken to have. */
const MOST_LINES = 20;

type Line = InputRow | Rejection;

const isRow = (line: Line): line is InputRow => "cells" in line;
const textOf = (cell: unknown): string => (typeof cell === "string" ? cell : "");

/** Keeps totals and notes below a table from being learnt: a row that may be one waits to see whether data follows. */
export class FooterGuard implements Receiver {
  /** On a live input no row may wait, so all that is left is to warn. */
  private isLive = false;
  /** The lines since the last that was plainly data. */
  private tail: Line[] = [];

  constructor(
    private readonly signs: FooterSigns,
    private readonly context: ReadContext,
  ) {}

  get isWaiting(): boolean {
    return this.tail.length > 0;
  }

  push(batch: Batch): void {
    const { length } = batch;
    const doubtful: InputRow[] = [];
    for (let row = length - 1; row >= 0 && doubtful.length < MOST_LINES; row--) {
      if (!this.signs.mayBeFooter((column) => textOf(batch.cell(column, row)))) break;
      doubtful.unshift(rowOf(batch, row));
    }
    if (doubtful.length < length) this.release();
    // A row that is merely sparse can go on a footer, but not start one.
    while (!this.isWaiting && doubtful.length > 0 && this.objection(doubtful[0], false) === undefined) doubtful.shift();
    // Any other kind of batch is a single row.
    if (!this.isLive && batch instanceof SpanBatch) batch.length -= doubtful.length;
    if (this.isLive || doubtful.length < length) this.context.receiver.push(batch);
    for (const row of doubtful) this.hold(row);
  }

  /** Notes that are not padded with separators come here, and must not make data of the totals above them. */
  reject(rejection: Rejection): void {
    if (this.isLive || this.tail.length === 0) this.context.receiver.reject(rejection);
    else this.hold(rejection);
  }

  /** The lines that wait are not the last after all. */
  release(): void {
    for (const line of this.tail.splice(0)) this.pass(line);
  }

  pause(): void {
    const rows = this.tail.filter(isRow);
    this.release();
    this.tail = rows;
    this.isLive = true;
  }

  end(): void {
    let doubt: string | undefined;
    for (const entry of this.tail.splice(0)) {
      if (isRow(entry)) doubt = this.objection(entry, doubt !== undefined);
      if (!isRow(entry) || doubt === undefined) {
        this.pass(entry);
        continue;
      }
      const { shape, line, raw } = entry;
      const where = whereIs(shape.dialect, line);
      if (this.isLive) this.context.warn(`${where}: ${doubt}, and was read as data. Remove it, or pass --keep-totals.`);
      else this.context.receiver.reject({ where, line, raw, reason: `${doubt} (if it is data, pass --keep-totals)` });
    }
  }

  private objection({ cells, line }: InputRow, inFooter: boolean): string | undefined {
    return this.signs.objection(cells.map(textOf), line, inFooter);
  }

  private hold(line: Line): void {
    this.tail.push(line);
    if (this.tail.length > MOST_LINES) this.pass(this.tail.splice(0, 1)[0]);
  }

  private pass(line: Line): void {
    if (this.isLive) return;
    if (isRow(line)) this.context.receiver.push(new RowBatch([line]));
    else this.context.receiver.reject(line);
  }
}
