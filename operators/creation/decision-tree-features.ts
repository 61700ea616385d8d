import * as z from "zod";
import {
  columnName,
  count,
  defineOperator,
  guardGaps,
  is,
  keepOriginal,
  type NumberColumn,
  numberColumns,
  RowVector,
  type StepContext,
  sampleOptions,
  sampleRows,
  targetOptions,
} from "../../src/core/contract/index.js";
import { type Dataset, sequence, takeRows } from "../../src/models/dataset.js";
import { fitTree } from "../../src/models/trees/cart.js";
import { isTree, leafShare, type Tree, treeLeaf } from "../../src/models/trees/tree.js";
import { describeTree } from "../../src/models/trees/tree-text.js";
import type { TreeLimits } from "../../src/models/trees/tuning.js";
import { combinations } from "../../src/stats/combinations.js";
import {
  checkTreeSearch,
  DEFAULT_FOLDS,
  foldCount,
  scoresClasses,
  type TreeSearch,
  treeSearch,
  treeSearchOptions,
} from "../regression/tree-search.js";

const MOST_TREES = 10_000;
const DEFAULT_DEPTH = 3;

type Group = NumberColumn[];

function groupsOf(step: StepContext, given: number | (number | string[])[]): Group[] {
  const named = Array.isArray(given) && given.every(Array.isArray);
  const columns = named ? [] : step.numbers();
  const wanted = Array.isArray(given) ? given : columns.slice(0, given).map((_, i) => i + 1);
  const groups: Group[] = [];
  for (const item of wanted) {
    for (const group of Array.isArray(item) ? [step.numbers(item)] : combinations(columns, item)) {
      if (groups.push(group) > MOST_TREES)
        step.fail(`it would grow more than ${MOST_TREES} trees. Give it fewer columns, or smaller combinations.`);
    }
  }
  return groups;
}

/** A tree of the rows that have all of the columns, if there are any. */
function growTree(data: Dataset, search: (data: Dataset) => TreeLimits): Tree | null {
  const complete = sequence(data.target.length).filter((row) => data.columns.every((x) => !Number.isNaN(x[row])));
  if (complete.length === 0) return null;
  const own = takeRows(data, complete);
  return fitTree(own.columns, own.target, { classes: own.classes, ...search(own) });
}

/** The default depth gives way to a search, which any of its options asks for. */
function searchOf(options: Omit<TreeSearch, "cv"> & { readonly cv?: number | undefined }): TreeSearch {
  const { maxDepth, cv, scoring, paramGrid } = options;
  const seeksDepth = (paramGrid === undefined ? (cv ?? scoring) : paramGrid.maxDepth) !== undefined;
  const given = seeksDepth && maxDepth === DEFAULT_DEPTH ? undefined : maxDepth;
  return { maxDepth: given, cv: cv ?? DEFAULT_FOLDS, scoring, paramGrid };
}

const namesIn = (group: Group): string[] => group.map(({ name }) => name);
const nameOf = (group: Group): string => `tree_${namesIn(group).join("_")}`;

const group = z.union([count, z.array(columnName).min(1), columnName.transform((names) => names.split("+"))]);

export const decisionTreeFeatures = defineOperator({
  name: "DecisionTreeFeatures",
  summary: "Appends what a small decision tree predicts from each column, and from each pair.",
  notes: `Each group of columns gets a CART tree and a column, \`tree_{a}\` or \`tree_{a}_{b}\`. The value is the mean label of the row's
leaf or, for two classes, the share of the positive one; three or more classes give a column \`tree_{a}_{class}\` each. A gap in
a group's columns gives a gap. Groups that \`combinations\` spells out take the place of \`columns\`. With \`cv\`, \`scoring\` or
\`paramGrid\`, each tree is the best in cross-validation, by default of depths 1 to 4.

No row's own label reaches its value: warm-up rows go through trees grown on the other four of five folds, and later rows through
trees grown on earlier ones.`,
  learns: "sample",
  options: {
    ...numberColumns,
    ...targetOptions,
    combinations: z
      .union([count, z.array(group).min(1)])
      .default(2)
      .describe("The most columns in a group; or a list of group sizes, such as 1,3; or of groups, such as a,a+b."),
    maxDepth: count.default(DEFAULT_DEPTH).describe("The most splits on the way to a leaf."),
    ...treeSearchOptions,
    cv: foldCount
      .optional()
      .describe("Choose each tree by so many folds. Default: 3, if there is a scoring or a paramGrid."),
    ...sampleOptions(),
    ...keepOriginal,
  },
  validate: (options) => checkTreeSearch(searchOf(options)),
  supervision: (options) => ({ as: scoresClasses(options) ? "classes" : "auto", heldOut: true }),
  example: {
    params: { target: "rent", maxDepth: 1 },
    input: ["area,rent", "30,500", "35,520", "40,540", "90,1200", "95,1300"],
    output: ["area,rent,tree_area", "30,500,530", "35,520,520", "40,540,510", "90,1200,1300", "95,1300,1200"],
  },
  create(step, options) {
    const { combinations: given, sampleSize, missing } = options;
    const groups = groupsOf(step, given);
    const columns = guardGaps(
      step,
      [...new Map(groups.flat().map((column) => [column.name, column])).values()],
      missing,
    );
    const places = new Map(columns.map(({ name }, place) => [name, place]));
    const { classes = [] } = step.target;
    const search = treeSearch(step, searchOf(options), classes.length);
    const sample = sampleRows(step, "sample", columns, { sampleSize, labelled: true, withGaps: true });
    const trees = step.fitted(
      "trees",
      () => {
        const { columns: all, target } = sample.data();
        return groups.map((members) => {
          const own = members.map(({ name }) => all[places.get(name) ?? 0]);
          return growTree({ columns: own, target, classes: classes.length }, search);
        });
      },
      is.tuple(
        ...groups.map(
          ({ length }) =>
            (tree: unknown) =>
              tree === null || isTree(length)(tree),
        ),
      ),
    );
    const suffixes = classes.length > 2 ? classes.map((label) => `_${label}`) : [""];
    const predict = (tree: Tree, leaf: number, output: number): number =>
      classes.length === 0 ? tree.values[leaf] : leafShare(tree, leaf, classes.length === 2 ? 1 : output);
    return {
      learn: sample.learn,
      bind(out) {
        const vectors = groups.map((members) => new RowVector(members));
        const outputs = groups.map((from) => suffixes.map((suffix) => out.append(nameOf(from) + suffix, { from })));
        return (row) => {
          for (let i = 0; i < groups.length; i++) {
            const tree = vectors[i].read(row) ? trees.value[i] : null;
            const leaf = tree === null ? 0 : treeLeaf(tree, vectors[i].values);
            for (let j = 0; j < suffixes.length; j++) outputs[i][j].set(row, tree ? predict(tree, leaf, j) : undefined);
          }
        };
      },
      describe: () =>
        Object.fromEntries(
          trees.value.map((tree, i) => [nameOf(groups[i]), tree && describeTree(tree, namesIn(groups[i]), classes)]),
        ),
    };
  },
});
