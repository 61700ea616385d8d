/** How a value is written. A `list` has an item for each server that was asked: `0.004, 0.020 : 0.001`. */
export type VariableKind = "text" | "number" | "list" | "number list" | "local time" | "iso time" | "request" | "mark";

export interface Variable {
  /** Its column, but for a request, which has three. */
  readonly name: string;
  readonly kind: VariableKind;
  /** The character that it starts with, which parts it from a variable that stands right before it. */
  readonly lead?: string | undefined;
  /** How many spaces its value always holds. */
  readonly spaces?: number;
}

/** The variables of the combined format, which have its columns' names. */
const COMBINED_NAMES = new Map([
  ["remote_addr", "client"],
  ["remote_user", "user"],
  ["time_local", "time"],
  ["body_bytes_sent", "bytes"],
  ["http_referer", "referrer"],
  ["http_user_agent", "agent"],
]);

/** The first that fits a name counts. What a client or the configuration chooses is text, whatever it looks like. */
const KINDS: readonly (readonly [RegExp, VariableKind])[] = [
  [/^time_local$/, "local time"],
  [/^time_iso8601$/, "iso time"],
  [/^request$/, "request"],
  [/^is_args$/, "mark"],
  [/^(?:upstream_addr|(?:http|proxy_add)_x_forwarded_for)$/, "list"],
  [
    /^upstream_(?:status|(?:response|connect|header|queue|session|first_byte)_time|response_length|bytes_\w+)$/,
    "number list",
  ],
  [/^(?:status|msec|pid|gzip_ratio|(?:body_)?bytes_(?:sent|received)|request_(?:time|length)|session_time)$/, "number"],
  [/^(?:connection(?:_requests|_time)?|(?:remote|server|proxy|realip_remote)_port|tcpinfo_\w+)$/, "number"],
];

export function nginxVariable(written: string): Variable {
  const name = written.toLowerCase();
  const kind = KINDS.find(([names]) => names.test(name))?.[1] ?? "text";
  const lead = /^(?:request_|document_)?uri$/.test(name) ? "/" : kind === "mark" ? "?" : undefined;
  return { name: COMBINED_NAMES.get(name) ?? name, kind, lead, spaces: kind === "request" ? 2 : 0 };
}

/** Apache's directives have no names, so they take those of nginx. */
const APACHE_NAMES: Readonly<Record<string, string>> = {
  a: "remote_addr",
  A: "server_addr",
  b: "body_bytes_sent",
  B: "body_bytes_sent",
  f: "request_filename",
  h: "remote_addr",
  H: "server_protocol",
  I: "request_length",
  k: "connection_requests",
  l: "ident",
  L: "request_id",
  m: "request_method",
  O: "bytes_sent",
  p: "server_port",
  P: "pid",
  r: "request",
  R: "handler",
  s: "status",
  t: "time_local",
  T: "request_time",
  u: "remote_user",
  U: "uri",
  v: "server_name",
  V: "host",
  X: "connection_status",
};

/** The directives whose argument is a name. */
const APACHE_PREFIXES: Readonly<Record<string, string>> = {
  i: "http_",
  o: "sent_http_",
  C: "cookie_",
  e: "",
  n: "",
  x: "",
};

/** What `%{argument}letter` stands for, if Apache has such a directive. */
export function apacheVariable(letter: string, argument: string | undefined): Variable | undefined {
  if (letter === "q") return { name: "query_string", kind: "text", lead: "?" };
  if (letter === "D") return { name: "request_time_us", kind: "number" };
  if (letter === "S") return { name: "bytes_transferred", kind: "number" };
  if (argument !== undefined) {
    if (letter in APACHE_PREFIXES) return nginxVariable(APACHE_PREFIXES[letter] + argument.replace(/\W/g, "_"));
    if (letter === "T" && argument !== "s") return { name: `request_time_${argument}`, kind: "number" };
    if (letter === "p" && argument === "remote") return nginxVariable("remote_port");
    if (letter === "P" && argument !== "pid") return { name: argument, kind: "text" };
    if (letter === "t") return apacheTime(argument.replace(/^(?:begin|end):/, ""));
  }
  return letter in APACHE_NAMES ? nginxVariable(APACHE_NAMES[letter]) : undefined;
}

function apacheTime(format: string): Variable {
  if (/^[mu]sec_frac$/.test(format)) return { name: format, kind: "text" };
  return { name: "time", kind: /^[mu]?sec$/.test(format) ? "number" : "text", spaces: format.split(" ").length - 1 };
}
