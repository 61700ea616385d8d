// What a JSON Schema says of the types of its fields. Messages are not validated against it.
import { type DataType, DOUBLE, type Field, INT64, STRING } from "../../../formats/columnar/types.js";

interface JsonSchema {
  readonly $ref?: string;
  readonly type?: string | readonly string[];
  readonly format?: string;
  readonly properties?: Readonly<Record<string, JsonSchema>>;
  readonly items?: JsonSchema;
  readonly oneOf?: readonly JsonSchema[];
  readonly anyOf?: readonly JsonSchema[];
}

const SCALARS = new Map<unknown, DataType>([
  ["boolean", { kind: "boolean" }],
  ["integer", INT64],
  ["number", DOUBLE],
  ["string", STRING],
]);

/** The fields whose type it leaves in no doubt. `references` are other documents, by the names that it has for them. */
export function jsonSchemaFields(root: unknown, references: ReadonlyMap<string, unknown>): readonly Field[] {
  const typeOf = (
    schema: JsonSchema | undefined,
    document: unknown,
    above: readonly unknown[],
  ): DataType | undefined => {
    if (typeof schema !== "object" || schema === null || above.includes(schema)) return undefined;
    const inner = (part: JsonSchema | undefined, within: unknown = document): DataType | undefined =>
      typeOf(part, within, [...above, schema]);
    if (typeof schema.$ref === "string") {
      const [name, pointer = ""] = schema.$ref.split("#");
      const other = name === "" ? document : references.get(name);
      return inner(pointedAt(other, pointer), other);
    }
    const branches = (schema.oneOf ?? schema.anyOf)?.filter((branch) => branch.type !== "null");
    if (schema.type === undefined && branches?.length === 1) return inner(branches[0]);
    const [type, ...others] = [schema.type ?? "object"].flat().filter((name) => name !== "null");
    if (others.length > 0) return undefined;
    if (type === "string" && schema.format === "date") return { kind: "date" };
    if (type === "string" && schema.format === "date-time") return { kind: "timestamp", digits: 6, zone: "UTC" };
    if (type === "array") {
      // An object may have fields that its schema does not list, and a struct would not hold them.
      const item = inner(schema.items);
      const isPlain = item !== undefined && item.kind !== "struct";
      return isPlain ? { kind: "list", item: { name: "element", type: item, nullable: true } } : undefined;
    }
    if (type !== "object" || schema.properties === undefined) return SCALARS.get(type);
    const fields = Object.entries(schema.properties).flatMap(([name, property]) => {
      const own = inner(property);
      return own === undefined ? [] : { name, type: own, nullable: true };
    });
    return { kind: "struct", fields };
  };
  const type = typeOf(root as JsonSchema, root, []);
  return type?.kind === "struct" ? type.fields : [];
}

/** RFC 6901. */
function pointedAt(document: unknown, pointer: string): JsonSchema | undefined {
  const keys = pointer.split("/").slice(1);
  return keys.reduce(
    (part, key) => (part as Record<string, unknown> | undefined)?.[key.replaceAll("~1", "/").replaceAll("~0", "~")],
    document,
  ) as JsonSchema | undefined;
}
