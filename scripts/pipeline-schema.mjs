import * as z from "zod";

function schemaOf(object) {
  const { $schema: _, ...schema } = z.toJSONSchema(object, { io: "input", target: "draft-7", unrepresentable: "any" });
  return { ...schema, additionalProperties: false };
}

/** The JSON Schema of pipeline files, for editors. It knows each name in its usual spelling only. */
export function pipelineSchema(definitions, settings) {
  const step = {
    type: "object",
    required: ["transformer"],
    additionalProperties: false,
    properties: {
      name: { type: "string", description: "The step's own name, for messages." },
      transformer: { oneOf: definitions.map(({ name, summary }) => ({ const: name, description: summary })) },
      params: { type: "object" },
    },
    allOf: definitions.map(({ name, options }) => {
      const params = schemaOf(z.object(options));
      return {
        if: { required: ["transformer"], properties: { transformer: { const: name } } },
        // biome-ignore lint/suspicious/noThenProperty: a keyword of JSON Schema
        then: { properties: { params }, ...(params.required && { required: ["params"] }) },
      };
    }),
  };
  const top = schemaOf(settings);
  return {
    $schema: "http://json-schema.org/draft-07/schema#",
    title: "An fe-stream pipeline",
    ...top,
    required: ["steps"],
    properties: { $schema: { type: "string" }, ...top.properties, steps: { type: "array", items: step } },
  };
}
