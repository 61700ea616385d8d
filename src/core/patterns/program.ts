import { mayBeEmpty, type Repeat, type Syntax, type Term } from "./syntax.js";

export const CHARACTER = 0;
export const ASSERT = 1;
/** Goes on with the next instruction and, if that fails, from `to`. */
export const FORK = 2;
export const JUMP = 3;
/** Puts the place in a register. */
export const MARK = 4;
export const CLEAR = 5;
/** Fails unless the place has moved since it was put in the register. */
export const MOVED = 6;
/** Runs what follows up to its ACCEPT, and goes on from `to` if that matches, or if it does not. */
export const LOOK = 7;
export const LOOK_NOT = 8;
export const REFERENCE = 9;
export const ACCEPT = 10;

/** Counted repetitions are written out, up to this many instructions. */
const MOST_INSTRUCTIONS = 100_000;

/** One character or assertion, which the runtime matches. */
export class Leaf {
  readonly sticky: RegExp;
  readonly ascii: Uint8Array;

  constructor(source: string, flags: string) {
    this.sticky = new RegExp(source, `${flags}y`);
    const plain = new RegExp(source, flags);
    this.ascii = Uint8Array.from({ length: 128 }, (_, code) => Number(plain.test(String.fromCharCode(code))));
  }
}

export class Instruction {
  to = 0;
  /** For a FORK whose outcome depends on nothing but the place: its row in the table of places tried. Else -1. */
  row = -1;
  leaf: Leaf | undefined;
  reference: Extract<Term, { kind: "reference" }> | undefined;

  constructor(
    readonly code: number,
    readonly register: number,
    readonly backwards: boolean,
  ) {}
}

/** A pattern as instructions for `Matcher`. Registers 2g and 2g + 1 hold the ends of group g. */
export class Program {
  readonly instructions: Instruction[] = [];
  readonly names: Syntax["names"];
  registers: number;
  rows = 0;
  private readonly leaves = new Map<string, Leaf>();
  private backwards = false;
  /** How many of the terms around the one in hand make its outcome depend on more than the place. */
  private context = 0;

  constructor(
    { root, names }: Syntax,
    private readonly giveUp: () => never,
  ) {
    this.names = names;
    this.registers = 2 * names.length;
    this.write({ kind: "group", index: 0, body: root });
    this.add(ACCEPT);
    if (this.instructions.some(({ code }) => code === REFERENCE)) this.rows = 0;
  }

  private add(code: number, register = 0): Instruction {
    if (this.instructions.length === MOST_INSTRUCTIONS) this.giveUp();
    const instruction = new Instruction(code, register, this.backwards);
    if (code === FORK && this.context === 0) instruction.row = this.rows++;
    this.instructions.push(instruction);
    return instruction;
  }

  private land(...jumps: Instruction[]): void {
    for (const jump of jumps) jump.to = this.instructions.length;
  }

  private write(term: Term): void {
    switch (term.kind) {
      case "character":
      case "assertion": {
        const key = `${term.flags}/${term.source}`;
        if (!this.leaves.has(key)) this.leaves.set(key, new Leaf(term.source, term.flags));
        this.add(term.kind === "character" ? CHARACTER : ASSERT).leaf = this.leaves.get(key);
        break;
      }
      case "sequence":
        for (const part of this.backwards ? [...term.terms].reverse() : term.terms) this.write(part);
        break;
      case "choice":
        this.choice(term.terms);
        break;
      case "group":
        this.add(MARK, 2 * term.index + Number(this.backwards));
        this.write(term.body);
        this.add(MARK, 2 * term.index + Number(!this.backwards));
        break;
      case "look":
        this.look(term);
        break;
      case "reference":
        this.add(REFERENCE).reference = term;
        break;
      case "repeat":
        this.repeat(term);
    }
  }

  private choice(options: readonly Term[]): void {
    const exits = options.slice(0, -1).map((option) => {
      const fork = this.add(FORK);
      this.write(option);
      const exit = this.add(JUMP);
      this.land(fork);
      return exit;
    });
    this.write(options[options.length - 1]);
    this.land(...exits);
  }

  private look({ behind, negated, body }: Extract<Term, { kind: "look" }>): void {
    const look = this.add(negated ? LOOK_NOT : LOOK);
    const { backwards } = this;
    this.backwards = behind;
    this.context++;
    this.write(body);
    this.add(ACCEPT);
    this.context--;
    this.backwards = backwards;
    this.land(look);
  }

  private repeat(term: Repeat): void {
    const { min, max, lazy } = term;
    for (let round = 0; round < min; round++) this.round(term);
    const start = this.instructions.length;
    const isEndless = max === Number.POSITIVE_INFINITY;
    const exits: Instruction[] = [];
    for (let round = 0; round < (isEndless ? 1 : max - min); round++) {
      const fork = this.add(FORK);
      exits.push(lazy ? this.add(JUMP) : fork);
      if (lazy) this.land(fork);
      this.optionalRound(term);
    }
    if (isEndless) this.add(JUMP).to = start;
    this.land(...exits);
  }

  /** In JavaScript, a round that need not be fails if it matches nothing. */
  private optionalRound(term: Repeat): void {
    if (!mayBeEmpty(term.body)) {
      this.round(term);
      return;
    }
    const { register } = this.add(MARK, this.registers++);
    this.context++;
    this.round(term);
    this.context--;
    this.add(MOVED, register);
  }

  private round({ body, groups: [first, last] }: Repeat): void {
    for (let register = 2 * first; register < 2 * last; register++) this.add(CLEAR, register);
    this.write(body);
  }
}
