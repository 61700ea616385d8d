import type { Tree } from "./tree.js";

/** A classification tree without one split, both of whose children are leaves. Its importances are left as they were. */
function withoutSplit(tree: Tree, split: number): Tree {
  const { classes, leafRows } = tree;
  const leaf = ~tree.left[split];
  const [low, high] = leafRows.slice(leaf, leaf + 2);
  const shares = Array.from({ length: classes }, (_, label) => {
    const at = leaf * classes + label;
    return (low * tree.values[at] + high * tree.values[at + classes]) / (low + high);
  });
  const renumbered = (child: number): number => {
    if (child === split) return ~leaf;
    return child >= 0 ? child - Number(child > split) : child + Number(~child > leaf);
  };
  return {
    ...tree,
    column: tree.column.toSpliced(split, 1),
    threshold: tree.threshold.filter((_, i) => i !== split),
    left: tree.left.toSpliced(split, 1).map(renumbered),
    right: tree.right.toSpliced(split, 1).map(renumbered),
    values: Float64Array.from([...tree.values].toSpliced(leaf * classes, 2 * classes, ...shares)),
    leafRows: leafRows.toSpliced(leaf, 2, low + high),
  };
}

/** Each way to make a classification tree one leaf smaller. */
export function prunings(tree: Tree): Tree[] {
  return tree.left.flatMap((child, split) => (child < 0 && tree.right[split] < 0 ? [withoutSplit(tree, split)] : []));
}
