import type { PipelineSpec } from "../../core/spec/plan.js";
import { yaml } from "../../lazy-imports/packages.js";

const WIDTH = 120;

/** JSON in which whatever fits on a line takes one. `taken` is the room that its key has used. */
function compactJson(value: unknown, indent = "", taken = 0): string {
  const line = JSON.stringify(value, null, 1)
    .replace(/(?<=\[)\n\s*|\n\s*(?=\])/g, "")
    .replace(/\n\s*/g, " ");
  if (typeof value !== "object" || value === null || (indent !== "" && taken + line.length < WIDTH)) return line;
  const inner = `${indent}  `;
  const lines = Object.entries(value).map(([key, item]) => {
    const start = Array.isArray(value) ? inner : `${inner}${JSON.stringify(key)}: `;
    return start + compactJson(item, inner, start.length);
  });
  const [open, close] = Array.isArray(value) ? "[]" : "{}";
  return `${open}\n${lines.join(",\n")}\n${indent}${close}`;
}

function compactYaml(spec: PipelineSpec): string {
  const { Document, isScalar, visit } = yaml();
  const document = new Document(spec, { aliasDuplicateObjects: false });
  visit(document, {
    Seq(_, list) {
      list.flow = list.items.every(isScalar);
    },
  });
  return document.toString({ lineWidth: WIDTH, flowCollectionPadding: false });
}

/** A pipeline file for people to read, in the format that the path's extension names. */
export function pipelineText(spec: PipelineSpec, path: string = ""): string {
  return /\.ya?ml$/i.test(path) ? compactYaml(spec) : `${compactJson(spec)}\n`;
}
