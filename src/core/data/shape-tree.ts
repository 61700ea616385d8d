import { type Dialect, Shape } from "./batch.js";

/** Past this many nodes the tree starts afresh, so that rows keyed by ids cannot fill the memory. */
const MOST_NODES = 50_000;

type Move = "field" | "open" | "close";

/** The fields of a row so far. Rows with the same fields in the same order arrive at the same node. */
export class ShapeNode {
  private children: Map<string, ShapeNode> | undefined;
  private latest: ShapeNode | undefined;
  private finished: Shape | undefined;

  constructor(
    private readonly tree: ShapeTree,
    private readonly parent?: ShapeNode,
    private readonly move?: Move,
    private readonly key: string = "",
  ) {}

  /** A field that holds a cell. */
  field(key: string): ShapeNode {
    return this.child("field", key);
  }

  /** A field that holds an object, whose own fields follow until `close`. */
  open(key: string): ShapeNode {
    return this.child("open", key);
  }

  close(): ShapeNode {
    return this.child("close", "");
  }

  get shape(): Shape {
    this.finished ??= this.tree.finish(this.paths());
    return this.finished;
  }

  private child(move: Move, key: string): ShapeNode {
    const { latest } = this;
    if (latest !== undefined && latest.key === key && latest.move === move) return latest;
    // Among sparse rows most nodes have one child, which needs no table.
    if (latest !== undefined) this.children ??= new Map([[latest.move + latest.key, latest]]);
    let child = this.children?.get(move + key);
    if (child === undefined) {
      child = new ShapeNode(this.tree, this, move, key);
      this.children?.set(move + key, child);
      this.tree.size += 1 + (key.length >> 6);
    }
    this.latest = child;
    return child;
  }

  private paths(): string[][] {
    const trail: ShapeNode[] = [];
    for (let node: ShapeNode = this; node.parent !== undefined; node = node.parent) trail.push(node);
    const parents: string[] = [];
    const paths: string[][] = [];
    for (const { move, key } of trail.reverse()) {
      if (move === "field") paths.push([...parents, key]);
      else if (move === "open") parents.push(key);
      else parents.pop();
    }
    return paths;
  }
}

/** Finds the Shape of rows that name their own fields, as a JavaScript engine finds an object's hidden class. */
export class ShapeTree {
  size = 0;
  private root = new ShapeNode(this);

  constructor(private readonly dialect: Dialect) {}

  /** The node to start a row from. */
  start(): ShapeNode {
    if (this.size > MOST_NODES) [this.root, this.size] = [new ShapeNode(this), 0];
    return this.root;
  }

  finish(paths: string[][]): Shape {
    this.size += paths.length;
    return new Shape(paths, this.dialect);
  }
}
