import { quote } from "../errors.js";
import { checkCall } from "./signatures.js";
import { type Call, type Comparison, type Link, type MeasureSyntax, Slip, type Syntax } from "./syntax.js";
import { type Token, tokenAt } from "./tokens.js";

const DEEPEST = 100;
const MOST_BYTES = 65_536;

const COMPARISONS: readonly Comparison[] = ["==", "!=", "<", "<=", ">", ">="];
const KEYWORDS = ["and", "or", "not", "in"];
const SYNONYMS: Readonly<Record<string, string>> = { "&&": "and", "||": "or", "!": "not" };

/** What people bring from other languages, and what it is here. */
const HABITS: Readonly<Record<string, string>> = {
  "=": "==",
  "===": "==",
  "!==": "!=",
  "<>": "!=",
  "&": "and",
  "|": "or",
  "^": "**",
  "~": "matches(text, pattern)",
  "=~": "matches(text, pattern)",
  like: "matches(text, pattern)",
  is: "isMissing(x)",
  if: "condition ? a : b",
};

/** Recursive descent, with one method for each level of precedence, loosest first. */
class Parser {
  private token: Token;
  private depth = 0;

  constructor(private readonly source: string) {
    if (source.length > MOST_BYTES / 3 && new TextEncoder().encode(source).length > MOST_BYTES)
      throw new Slip(0, "the expression is longer than 64 KiB.");
    this.token = tokenAt(source, 0);
  }

  whole(): Syntax {
    const tree = this.choice();
    this.end("an operator");
    return tree;
  }

  measure(): MeasureSyntax {
    const { at, value, kind } = this.advance();
    if (kind !== "word" || !this.sees("("))
      throw new Slip(at, "expected a function and its arguments, such as mean(x) or rows().");
    const call: Call = { kind: "call", at, name: value, operands: this.list("(", ")") };
    if (this.accept("when")) return { call, when: this.whole() };
    this.end('"when" or the end');
    return { call, when: undefined };
  }

  private choice(): Syntax {
    const condition = this.chain(["??"], () => this.chain(["or"], () => this.chain(["and"], () => this.negation())));
    const { at } = this.token;
    if (!this.accept("?")) return condition;
    return this.nested(at, () => {
      const ifTrue = this.choice();
      this.expect(":");
      return { kind: "choice", at, condition, ifTrue, ifFalse: this.choice() };
    });
  }

  private negation(): Syntax {
    const { at } = this.token;
    if (!this.accept("not")) return this.comparison();
    return { kind: "not", at, operand: this.nested(at, () => this.negation()) };
  }

  private comparison(): Syntax {
    const left = this.sum();
    const { at } = this.token;
    if (this.accept("not")) {
      this.expect("in");
      return { kind: "not", at, operand: this.membership(at, left) };
    }
    if (this.accept("in")) return this.membership(at, left);
    const operator = COMPARISONS.find((sign) => this.accept(sign));
    if (operator === undefined) return left;
    const right = this.sum();
    if (COMPARISONS.some((sign) => this.sees(sign)))
      throw new Slip(this.token.at, "comparisons do not chain. Write a < b and b < c.");
    if (operator === "==" || operator === "!=") refuseNull([left, right]);
    return { kind: "compare", at, operator, left, right };
  }

  private membership(at: number, operand: Syntax): Syntax {
    const items = this.list("[", "]");
    refuseNull(items);
    return { kind: "in", at, operand, items };
  }

  private sum(): Syntax {
    return this.chain(["+", "-"], () => this.chain(["*", "/", "%"], () => this.signed()));
  }

  private signed(): Syntax {
    const { at } = this.token;
    if (!this.accept("-")) return this.power();
    const operand = this.nested(at, () => this.signed());
    const isNumber = operand.kind === "literal" && operand.type === "number";
    return isNumber ? { ...operand, at, value: 0 - Number(operand.value) } : { kind: "negate", at, operand };
  }

  private power(): Syntax {
    const first = this.primary();
    const { at } = this.token;
    if (!this.accept("**")) return first;
    return { kind: "chain", at, first, links: [{ at, operator: "**", operand: this.nested(at, () => this.signed()) }] };
  }

  private primary(): Syntax {
    const { kind, at, value } = this.token;
    if (this.accept("(")) {
      const inner = this.nested(at, () => this.choice());
      this.expect(")");
      return inner;
    }
    if (kind === "symbol" || kind === "end" || (kind === "word" && KEYWORDS.includes(value)))
      throw this.unexpected("a value");
    this.advance();
    if (kind === "number") return { kind: "literal", at, type: "number", value: Number(value) };
    if (kind === "text") return { kind: "literal", at, type: "text", value };
    if (kind === "name") return { kind: "column", at, name: value };
    if (value === "null") return { kind: "literal", at, type: "empty", value: undefined };
    if (value === "true" || value === "false")
      return { kind: "literal", at, type: "boolean", value: Number(value === "true") };
    if (!this.sees("(")) return { kind: "column", at, name: value };
    return checkCall({ kind: "call", at, name: value, operands: this.list("(", ")") });
  }

  private chain(operators: readonly Link["operator"][], operand: () => Syntax): Syntax {
    const first = operand();
    const links: Link[] = [];
    for (;;) {
      const { at } = this.token;
      const operator = operators.find((sign) => this.accept(sign));
      if (operator === undefined) return links.length === 0 ? first : { kind: "chain", at: links[0].at, first, links };
      links.push({ at, operator, operand: operand() });
    }
  }

  private list(open: string, close: string): Syntax[] {
    const { at } = this.token;
    this.expect(open);
    const items: Syntax[] = [];
    while (!this.accept(close)) {
      if (items.length > 0 && !this.accept(",")) throw this.unexpected(`"," or ${quote(close)}`);
      items.push(this.nested(at, () => this.choice()));
    }
    return items;
  }

  private nested(at: number, parse: () => Syntax): Syntax {
    if (++this.depth > DEEPEST) throw new Slip(at, `the expression is nested more than ${DEEPEST} deep.`);
    const tree = parse();
    this.depth--;
    return tree;
  }

  private advance(): Token {
    const { token } = this;
    this.token = tokenAt(this.source, token.at + token.written.length);
    return token;
  }

  private sees(sign: string): boolean {
    const { kind, value } = this.token;
    return kind === "symbol" ? (SYNONYMS[value] ?? value) === sign : kind === "word" && value === sign;
  }

  private accept(sign: string): boolean {
    const isThere = this.sees(sign);
    if (isThere) this.advance();
    return isThere;
  }

  private expect(sign: string): void {
    if (!this.accept(sign)) throw this.unexpected(quote(sign));
  }

  private end(wanted: string): void {
    if (this.token.kind !== "end") throw this.unexpected(wanted);
  }

  private unexpected(wanted: string): Slip {
    const { kind, at, written } = this.token;
    if (kind === "end") return new Slip(at, `expected ${wanted}, but the expression ends.`);
    return new Slip(at, `expected ${wanted}, found ${quote(written)}.${adviceOn(this.token)}`);
  }
}

function adviceOn({ kind, written }: Token): string {
  const lower = written.toLowerCase();
  if (Object.hasOwn(HABITS, lower)) return ` Did you mean ${HABITS[lower]}?`;
  if (kind !== "word") return "";
  if (KEYWORDS.includes(written)) return " A column of that name goes in backticks.";
  if (written === "when") return " Only a measure ends in a condition. Elsewhere, write condition ? a : null.";
  return KEYWORDS.includes(lower) ? ` Did you mean ${lower}?` : " A name with spaces goes in backticks.";
}

function refuseNull(operands: readonly Syntax[]): void {
  const gap = operands.find((operand) => operand.kind === "literal" && operand.value === undefined);
  if (gap !== undefined)
    throw new Slip(gap.at, "nothing equals null. Test for a gap with isMissing(x), or fill one with x ?? 0.");
}

/** Throws a Slip, as does `parseMeasure`. */
export function parse(source: string): Syntax {
  return new Parser(source).whole();
}

export function parseMeasure(source: string): MeasureSyntax {
  return new Parser(source).measure();
}
