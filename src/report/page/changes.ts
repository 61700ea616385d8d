import type { Report } from "../gather.js";
import type { NamedProfile } from "../taps.js";
import { listed, plural } from "../words.js";
import { card, columnTable, MOST_CARDS } from "./columns.js";
import { type Content, html, type Markup } from "./markup.js";

const MOST_RESULTS = 7;

/** Output columns that are made from the same input. `source` is that input, if it is one column. */
interface Family {
  readonly source: NamedProfile | undefined;
  readonly from: readonly string[];
  /** Places in the output. */
  readonly members: number[];
}

function familiesOf({ input, outputs }: Report): Family[] {
  const families = new Map<string, Family>(
    input.columns.map((source) => [JSON.stringify([source.name]), { source, from: [source.name], members: [] }]),
  );
  for (const [place, { from }] of outputs.entries()) {
    const key = JSON.stringify(from.toSorted());
    if (!families.has(key)) families.set(key, { source: undefined, from, members: [] });
    families.get(key)?.members.push(place);
  }
  return [...families.values()];
}

function stepLinks(numbers: readonly number[]): Markup {
  const links = numbers.map((number, i) => html`${i > 0 && ", "}<a href="#step-${number}">${number}</a>`);
  return html`${numbers.length === 1 ? "step" : "steps"} ${links}`;
}

/** What became of an input column itself, and the output columns to show beside it. */
function fateOf({ source, members }: Family, report: Report): { tag: Content; results: number[] } {
  const { outputs, steps, input, output } = report;
  const same = members.find((place) => outputs[place].steps.length === 0 && outputs[place].name === source?.name);
  if (same !== undefined && input.rows === output.rows)
    return { tag: "passed on unchanged", results: members.filter((place) => place !== same) };
  const remover = source === undefined ? -1 : steps.findIndex(({ removed }) => removed.includes(source.name));
  const tag = remover < 0 ? members.length === 0 && "removed" : html`removed by ${stepLinks([remover + 1])}`;
  return { tag, results: members };
}

function familyCards(family: Family, report: Report): Markup[] {
  const { outputs, output } = report;
  const { tag, results } = fateOf(family, report);
  const shown = results.length > MOST_RESULTS ? results.slice(0, MOST_RESULTS - 1) : results;
  const rest = results.slice(shown.length).map((place) => outputs[place].name);
  const tagOf = ({ steps, name }: Report["outputs"][number]): Content => {
    if (steps.length > 0) return html`by ${stepLinks(steps)}`;
    return name === family.source?.name ? "the rows that come out" : "renamed";
  };
  const aside = (title: string, names: readonly string[]): Markup =>
    html`<div class="card aside"><h3>${title}</h3><p>${listed(names, 14)}</p></div>`;
  const origin = family.from.length === 0 ? "From the rows themselves" : `From ${plural(family.from.length, "column")}`;
  return [
    family.source ? card(family.source, tag) : aside(origin, family.from),
    ...shown.map((place) => card(output.columns[place], tagOf(outputs[place]), true)),
    ...(rest.length > 0 ? [aside(`And ${rest.length} more`, rest)] : []),
  ];
}

/** Each input column, beside the columns that are made from it. */
export function changes(report: Report): Markup {
  const families = familiesOf(report);
  const groups: Markup[] = [];
  let drawn = 0;
  for (const family of families) {
    if (drawn >= MOST_CARDS) break;
    const members = familyCards(family, report);
    drawn += members.length;
    groups.push(html`<div class="family of-${Math.min(4, members.length)}">${members}</div>`);
  }
  const isPartial = groups.length < families.length;
  return html`<div class="cards">${groups}</div>
    ${isPartial && html`<p class="note">The charts stop here. The tables have every column.</p>`}
    ${columnTable(report.input.columns, "input column", isPartial)}
    ${columnTable(report.output.columns, "output column", isPartial)}`;
}
