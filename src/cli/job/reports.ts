import { whereIs } from "../../core/data/batch.js";
import { quote, type Rejection } from "../../core/errors.js";
import type { Listener, Summary } from "../../core/run/journal.js";
import type { JobFlags } from "../flags.js";
import type { OutputFiles } from "../io/output-files.js";
import { say } from "../terminal.js";
import { summaryLine } from "./summary.js";

const SHOWN_REJECTIONS = 5;

/** What a run tells besides its output: on standard error, and in the files of rejected and dropped rows. */
export class Reports {
  /** The first few bad rows. */
  readonly firstRejections: Rejection[] = [];

  constructor(
    private readonly flags: JobFlags,
    private readonly outputs: OutputFiles,
  ) {}

  listener(): Listener {
    const { outputs, flags } = this;
    return {
      warning: (message) => this.warn(message),
      drift: ({ shape, line }, step, column) =>
        this.tell(`${whereIs(shape.dialect, line)}, ${step}: drift in column ${quote(column)}.`),
      dropped: flags.dropped === undefined ? undefined : (row) => outputs.drop(row),
      rejected: (rejection) => {
        if (this.firstRejections.length < SHOWN_REJECTIONS) this.firstRejections.push(rejection);
        outputs.reject(rejection);
      },
    };
  }

  warn(message: string): void {
    this.tell(`warning: ${message}`);
  }

  summarise(summary: Summary, escapedFormulas: number): void {
    const firstRejection = this.flags.rejects === undefined ? this.firstRejections[0] : undefined;
    const line = summaryLine(summary, escapedFormulas, firstRejection);
    if (line !== undefined) this.tell(line);
  }

  tell(message: string): void {
    if (!this.flags.quiet) say(message);
  }
}
