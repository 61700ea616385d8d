// Scores payments over HTTP with model.json and scorer.json, going on from the windows of the backfill.
//   node serve.mjs [PORT]
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { json } from "node:stream/consumers";
import { Pipeline, RowError } from "fe-stream";

const pipeline = Pipeline.fromJSON(readFileSync("model.json", "utf8"));
const scorer = Pipeline.fromJSON(readFileSync("scorer.json", "utf8"));

const routes = {
  /** Records nothing, so a caller that has timed out may ask again and gets the same answer. */
  "/score"(payment) {
    const features = pipeline.peek(payment);
    return { risk: scorer.transformOne(features).fraud_predicted, features };
  },
  /** Once for each payment that was made, and once for its label: { id, time, fraud }. */
  "/record"(event) {
    pipeline.transformOne(event);
    return {};
  },
};

const server = createServer(async (request, response) => {
  const answer = (status, body) =>
    response.writeHead(status, { "content-type": "application/json" }).end(JSON.stringify(body));
  if (!Object.hasOwn(routes, request.url)) return answer(404, { error: "POST to /score or /record." });
  try {
    answer(200, routes[request.url](await json(request)));
  } catch (error) {
    answer(error instanceof RowError || error instanceof SyntaxError ? 400 : 500, { error: error.message });
  }
});
server.listen(Number(process.argv[2] ?? 8080), "127.0.0.1", () =>
  console.log(`http://127.0.0.1:${server.address().port}`),
);
