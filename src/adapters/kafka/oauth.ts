import { readFile } from "node:fs/promises";
import { messageOf } from "../../core/errors.js";

/** Where OAUTHBEARER's tokens come from: a file that something else keeps fresh, or the client credentials grant. */
export type TokenSource =
  | { readonly tokenFile: string }
  | {
      readonly tokenEndpoint: string;
      readonly username: string;
      readonly password: string;
      readonly scope?: string | undefined;
    };

/** As both clients take it. */
export interface Token {
  readonly value: string;
  readonly principal: string;
  /** When it expires, in epoch milliseconds. */
  readonly lifetime: number;
}

const REQUEST_MS = 10_000;
/** For a token that does not say when it expires. */
const ASSUMED_SECONDS = 300;

/** A token need not be a JWT. */
function claimsOf(token: string): { readonly sub?: string; readonly exp?: number } {
  try {
    return JSON.parse(Buffer.from(token.split(".")[1], "base64url").toString()) ?? {};
  } catch {
    return {};
  }
}

function tokenOf(value: string, seconds: number = ASSUMED_SECONDS): Token {
  const { sub = "fe-stream", exp = Date.now() / 1000 + seconds } = claimsOf(value);
  return { value, principal: String(sub), lifetime: Math.floor(1000 * exp) };
}

/** RFC 6749, section 4.4. */
async function requestToken(source: Exclude<TokenSource, { tokenFile: string }>): Promise<Token> {
  const { tokenEndpoint, username, password, scope } = source;
  const credentials = Buffer.from([username, password].map(encodeURIComponent).join(":")).toString("base64");
  const response = await fetch(tokenEndpoint, {
    method: "POST",
    headers: { authorization: `Basic ${credentials}` },
    body: new URLSearchParams({ grant_type: "client_credentials", ...(scope !== undefined && { scope }) }),
    redirect: "error",
    signal: AbortSignal.timeout(REQUEST_MS),
  });
  if (!response.ok) throw new Error(`it answered with status ${response.status}`);
  // A parser's message would quote the answer, token and all.
  const answer = (await response.json().catch(() => ({}))) as { access_token?: unknown; expires_in?: unknown };
  if (typeof answer?.access_token !== "string") throw new Error("its answer has no access_token");
  return tokenOf(answer.access_token, Number(answer.expires_in) || undefined);
}

/** A worker has several connections, which share a token for the first half of its life. */
export function tokenProvider(source: TokenSource): () => Promise<Token> {
  let latest: Promise<Token> | undefined;
  let staleAt = 0;
  const renew = async (): Promise<Token> => {
    staleAt = Number.POSITIVE_INFINITY;
    try {
      const isFile = "tokenFile" in source;
      const token = isFile ? tokenOf((await readFile(source.tokenFile, "utf8")).trim()) : await requestToken(source);
      staleAt = (Date.now() + token.lifetime) / 2;
      return token;
    } catch (error) {
      staleAt = 0;
      throw new Error(
        `no token from sasl.${"tokenFile" in source ? "tokenFile" : "tokenEndpoint"}: ${messageOf(error)}`,
      );
    }
  };
  return () => {
    if (latest === undefined || Date.now() >= staleAt) latest = renew();
    return latest;
  };
}
