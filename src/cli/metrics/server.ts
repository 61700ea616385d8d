import { once } from "node:events";
import type { IncomingMessage } from "node:http";
import type { AddressInfo } from "node:net";
import * as z from "zod";
import { DataError, messageOf, PipelineError, quote } from "../../core/errors.js";
import type { Status } from "../../driver/meter.js";
import { nodeHttp } from "../../lazy-imports/packages.js";
import { codeOf } from "../io/system-error.js";
import { exposition } from "./families.js";

const LOOPBACK = "127.0.0.1";
const ADDRESS = /^(?:(?:\[(?<ipv6>[^\]]+)\]|(?<name>[^:/\s[\]]+)):)?(?<port>\d+)$/;

const CAUSES: Record<string, string> = {
  EADDRINUSE: "the port is in use. Stop what has it, or pass another to --metrics",
  EACCES: "permission is denied. Pass a port above 1023 to --metrics",
  EADDRNOTAVAIL: "that is no address of this machine. Pass one that is, or 0.0.0.0 for all",
  ENOTFOUND: "there is no such host. Pass an address of this machine, or 0.0.0.0 for all",
};

export const metricsFlag = {
  metrics: z
    .string()
    .optional()
    .describe(`Serve Prometheus /metrics and /healthz at [HOST:]PORT. Default host: ${LOOPBACK}.`),
};

type Statuses = () => readonly Status[] | Promise<readonly Status[]>;

export function parseAddress(text: string): { host: string; port: number } {
  const { ipv6, name, port } = ADDRESS.exec(text)?.groups ?? {};
  if (Number(port) <= 65_535) return { host: ipv6 ?? name ?? LOOPBACK, port: Number(port) };
  throw new PipelineError(
    `--metrics: expected PORT or HOST:PORT, such as 9464, 0.0.0.0:9464 or [::1]:9464, found ${quote(text)}.`,
  );
}

const showAddress = (host: string, port: number): string => `${host.includes(":") ? `[${host}]` : host}:${port}`;

async function answer(
  { method, url = "" }: IncomingMessage,
  statuses: Statuses,
): Promise<{ status: number; text: string; type?: string }> {
  const [path] = url.split("?");
  if (path !== "/metrics" && path !== "/healthz") return { status: 404, text: "There are /metrics and /healthz.\n" };
  if (method !== "GET" && method !== "HEAD") return { status: 405, text: "Use GET.\n" };
  if (path === "/healthz") return { status: 200, text: "ok\n" };
  try {
    return { status: 200, ...(await exposition(await statuses())) };
  } catch (error) {
    // Whatever goes wrong in watching a run must not end it.
    return { status: 500, text: `${messageOf(error)}\n` };
  }
}

/** Serves /metrics and /healthz for as long as something else keeps the process alive. `tell` hears of a port that was chosen. */
export async function serveMetrics(
  address: string,
  statuses: Statuses,
  tell: (message: string) => void,
): Promise<void> {
  const { host, port } = parseAddress(address);
  const server = nodeHttp().createServer(async (request, response) => {
    const { status, text, type = "text/plain; charset=utf-8" } = await answer(request, statuses);
    response.writeHead(status, { "content-type": type, allow: "GET, HEAD" }).end(text);
  });
  server.unref().on("connection", (socket) => socket.unref());
  try {
    await once(server.listen(port, host), "listening");
  } catch (error) {
    const cause = CAUSES[codeOf(error) ?? ""] ?? messageOf(error);
    throw new DataError(`cannot serve metrics on ${showAddress(host, port)}: ${cause}.`, { cause: error });
  }
  server.on("error", (error) => tell(`warning: a request for metrics was lost: ${messageOf(error)}.`));
  const bound = server.address() as AddressInfo;
  if (port === 0) tell(`metrics are at http://${showAddress(bound.address, bound.port)}/metrics`);
}
