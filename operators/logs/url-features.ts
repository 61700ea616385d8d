import * as z from "zod";
import { defineOperator, listOf, perCategory, perColumn, quote } from "../../src/core/contract/index.js";
import { extensionOf, parseUrl, routeOf, type UrlParts } from "../../src/models/logs/url.js";
import { textOptions } from "../text/derive.js";
import { appendFeatures, type Features, featuresOption } from "./features.js";

const countParts = (text: string, separator: string): number => text.split(separator).filter(Boolean).length;

const FEATURES = {
  host: ["text", ({ host }) => host],
  path: ["text", ({ path }) => path],
  route: ["text", ({ path }) => routeOf(path)],
  depth: ["number", ({ path }) => countParts(path, "/")],
  extension: ["text", ({ path }) => extensionOf(path)],
  query_count: ["number", ({ query }) => countParts(query, "&")],
} satisfies Features<UrlParts>;

export const urlFeatures = defineOperator({
  name: "UrlFeatures",
  summary: "Takes a URL or a request's path apart, and finds its route.",
  notes: `Appends \`{column}_{feature}\`. It reads \`scheme://host/path?query\`, and a path that starts with \`/\`, which has no
host. Anything else gives gaps.

- \`host\` is in lower case, without user and port. \`path\` is as written, and \`depth\` counts its segments.
- \`route\` is the path with \`:id\` for each segment that is a whole number, a UUID or 12 or more hex digits.
- \`extension\` is in lower case, without its dot. \`query_count\` counts the parameters, repeated ones too.
- Each of \`parameters\` gives \`{column}_{parameter}\`: its first value, decoded. The warm-up finds its type.`,
  learns: "nothing",
  findsTypes: true,
  options: {
    ...textOptions,
    ...featuresOption(FEATURES),
    parameters: listOf(z.string().min(1)).optional().describe("Query parameters to make columns of."),
  },
  validate({ features, parameters = [] }) {
    const clash = features.find((feature) => parameters.includes(feature));
    return clash && `the parameter ${quote(clash)} and the feature would share a column. Leave it out of features.`;
  },
  example: {
    params: { features: ["host", "route", "extension"], parameters: ["page"] },
    input: ["id,url", "1,/users/42/orders?page=2", "2,https://Example.com:8443/img/logo.PNG", "3,nonsense"],
    output: [
      "id,url,url_host,url_route,url_extension,url_page",
      "1,/users/42/orders?page=2,,/users/:id/orders,,2",
      "2,https://Example.com:8443/img/logo.PNG,example.com,/img/logo.PNG,png,",
      "3,nonsense,,,,",
    ],
  },
  create: (step, { features, parameters }) =>
    perColumn(step.texts(), (column) => {
      const names = [...new Set(parameters)];
      const typings = names.map((name) => step.typing(JSON.stringify([column.name, name])));
      const valuesIn = perCategory((url) => {
        const query = new URLSearchParams(parseUrl(url)?.query);
        return names.map((name) => query.get(name) ?? undefined);
      });
      const valueAt = (row: number, i: number): string | undefined => valuesIn(column.values[row] ?? "")[i];
      return {
        learn(row) {
          for (let i = 0; i < names.length; i++) typings[i].see(valueAt(row, i));
        },
        bind(out) {
          const setFeatures = appendFeatures(out, column, FEATURES, features, parseUrl);
          const outputs = names.map((name, i) => out.derive(column, name, { type: typings[i].type }));
          return (row) => {
            setFeatures(row);
            for (let i = 0; i < names.length; i++) outputs[i].set(row, typings[i].read(valueAt(row, i)));
          };
        },
      };
    }),
});
