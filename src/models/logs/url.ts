// Not the URL class, which refuses a bare path, and rewrites the `..` and the escapes that a reader of logs looks for.

export interface UrlParts {
  /** In lower case, without user and port. */
  readonly host: string | undefined;
  readonly path: string;
  /** Without its `?`. */
  readonly query: string;
}

const PARTS = /^(?:[a-z][a-z\d+.-]*:\/\/([^/?#]*)|(?=\/))([^?#]*)(?:\?([^#]*))?/i;
const HOST_AND_PORT = /^(\[[\da-f:.]+\]|[^\s:[\]<>\\^|"]*)(?::\d*)?$/i;
const ID = /^(?:\d+|[\da-f]{12,}|[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12})$/i;

/** Reads `scheme://host/path?query`, or what a request has of it: all from the path on. */
export function parseUrl(text: string): UrlParts | undefined {
  const parts = PARTS.exec(text.trim());
  if (parts === null) return undefined;
  const [, authority = "", path, query = ""] = parts;
  const host = HOST_AND_PORT.exec(authority.slice(authority.lastIndexOf("@") + 1))?.[1];
  if (host === undefined || (host === "" && path === "")) return undefined;
  return { host: host.toLowerCase() || undefined, path: path || "/", query };
}

/** The path, with `:id` for each segment that is a number, a UUID or a long hex string. */
export function routeOf(path: string): string {
  return path
    .split("/")
    .map((segment) => (ID.test(segment) ? ":id" : segment))
    .join("/");
}

/** In lower case, and without its dot. It has a letter, so `v1.2` has none, and nor has `.env`. */
export function extensionOf(path: string): string | undefined {
  const dot = path.lastIndexOf(".");
  const ending = path.slice(dot + 1);
  const isExtension = dot > path.lastIndexOf("/") + 1 && /^[a-z\d]+$/i.test(ending) && /[a-z]/i.test(ending);
  return isExtension ? ending.toLowerCase() : undefined;
}
