import {
  ACCEPT,
  ASSERT,
  CHARACTER,
  CLEAR,
  FORK,
  type Instruction,
  JUMP,
  type Leaf,
  LOOK,
  LOOK_NOT,
  MARK,
  MOVED,
  type Program,
} from "./program.js";

const FAILED = -1;
const MOST_TABLE_BITS = 2 ** 31;
/** The forks that a search may take beyond one for each fork of the pattern at each place. */
const SPARE_FORKS = 2_000_000;

/**
 * A backtracking matcher with JavaScript's results, which tries no fork twice at one place and so takes linear time
 * (Davis, Servant and Lee, 2021). That does not hold with a backreference, in a lookaround, or in a repetition of what
 * may be empty. There it counts, and gives up.
 */
export class Matcher {
  private readonly registers: Int32Array;
  /** Pairs: an instruction and the place to try it at or, as the complement of its number, a register and its old value. */
  private readonly stack: number[] = [];
  private top = 0;
  private text = "";
  private forks = 0;
  private spent = 0;
  /** The last instruction that was tried, and the place where it first was. */
  private furthest = 0;
  private reached = 0;
  private tried: Uint8Array | undefined;

  constructor(
    private readonly program: Program,
    private readonly unicode: boolean,
    private readonly giveUp: () => never,
  ) {
    this.registers = new Int32Array(program.registers);
  }

  /** The texts of the groups of the first match from `from` on, and where it starts. */
  search(text: string, from: number): { index: number; texts: (string | undefined)[] } | undefined {
    // The searches of one replacement share a limit, or each could take linear time.
    const spent = from > 0 ? this.spent + this.forks : 0;
    this.begin(text);
    this.spent = spent;
    for (let index = from; index <= text.length; index += this.widthAt(index)) {
      if (this.run(0, index)) return { index, texts: this.program.names.map((_, group) => this.captured(group)) };
    }
    return undefined;
  }

  /** Where in the text a match from its start fails, on the attempt that gets furthest through the pattern. */
  reach(text: string): number {
    this.begin(text);
    this.run(0, 0);
    return this.reached;
  }

  private begin(text: string): void {
    this.text = text;
    this.forks = this.spent = this.top = this.furthest = this.reached = 0;
    this.tried = undefined;
    this.registers.fill(-1);
  }

  private run(first: number, from: number): boolean {
    const { stack, registers } = this;
    const { instructions } = this.program;
    const floor = this.top;
    let next = first;
    let at = from;
    for (;;) {
      if (next > this.furthest) [this.furthest, this.reached] = [next, at];
      const instruction = instructions[next++];
      switch (instruction.code) {
        case CHARACTER:
          at = this.character(instruction, at);
          break;
        case FORK:
          if (this.isNew(instruction.row, at)) this.push(instruction.to, at);
          else at = FAILED;
          break;
        case JUMP:
          next = instruction.to;
          break;
        case MARK:
        case CLEAR:
          this.push(~instruction.register, registers[instruction.register]);
          registers[instruction.register] = instruction.code === MARK ? at : -1;
          break;
        case LOOK:
        case LOOK_NOT:
          if (this.look(next, at) === (instruction.code === LOOK)) next = instruction.to;
          else at = FAILED;
          break;
        case ACCEPT:
          return true;
        default:
          at = this.check(instruction, at);
      }
      while (at === FAILED) {
        if (this.top === floor) return false;
        const value = stack[--this.top];
        next = stack[--this.top];
        if (next < 0) registers[~next] = value;
        else at = value;
      }
    }
  }

  private push(what: number, value: number): void {
    this.stack[this.top++] = what;
    this.stack[this.top++] = value;
  }

  private isNew(row: number, at: number): boolean {
    const { rows, instructions } = this.program;
    const places = this.text.length + 1;
    if (++this.forks + this.spent > SPARE_FORKS + instructions.length * places) this.giveUp();
    // Most searches end before the table would pay for itself.
    if (row < 0 || rows === 0 || this.forks < 4 * places || rows * places >= MOST_TABLE_BITS) return true;
    this.tried ??= new Uint8Array(((rows * places) >>> 3) + 1);
    const cell = row * places + at;
    const old = this.tried[cell >>> 3];
    this.tried[cell >>> 3] |= 1 << (cell & 7);
    return old !== this.tried[cell >>> 3];
  }

  /** A lookaround is not backtracked into, so its forks go. What it captured must still be undone later. */
  private look(first: number, at: number): boolean {
    const { stack, top: floor } = this;
    if (!this.run(first, at)) return false;
    const { top } = this;
    this.top = floor;
    for (let i = floor; i < top; i += 2) if (stack[i] < 0) this.push(stack[i], stack[i + 1]);
    return true;
  }

  private character({ leaf, backwards }: Instruction, at: number): number {
    const start = backwards ? at - this.widthAt(at - 2) : at;
    if (start < 0 || start >= this.text.length) return FAILED;
    const code = this.text.charCodeAt(start);
    if (code < 128 ? (leaf as Leaf).ascii[code] === 0 : !this.matches((leaf as Leaf).sticky, start)) return FAILED;
    return backwards ? start : at + (code < 128 ? 1 : this.widthAt(at));
  }

  private check({ code, leaf, register, reference, backwards }: Instruction, at: number): number {
    if (code === MOVED) return this.registers[register] === at ? FAILED : at;
    if (code === ASSERT) return this.matches((leaf as Leaf).sticky, at) ? at : FAILED;
    const { group, flags } = reference as NonNullable<typeof reference>;
    const earlier = this.program.names
      .map((name, index) => (name === group || index === group ? (this.captured(index) ?? "") : ""))
      .join("");
    const start = backwards ? at - earlier.length : at;
    const here = start < 0 ? "" : this.text.slice(start, start + earlier.length);
    const isSame = here === earlier || (flags.includes("i") && here.toLowerCase() === earlier.toLowerCase());
    this.forks += earlier.length >>> 4;
    return isSame ? (backwards ? start : at + earlier.length) : FAILED;
  }

  private matches(sticky: RegExp, at: number): boolean {
    sticky.lastIndex = at;
    return sticky.test(this.text);
  }

  private widthAt(at: number): number {
    return this.unicode && (this.text.codePointAt(at) ?? 0) > 0xffff ? 2 : 1;
  }

  private captured(group: number): string | undefined {
    const start = this.registers[2 * group];
    const end = this.registers[2 * group + 1];
    return start < 0 || end < 0 ? undefined : this.text.slice(start, end);
  }
}
