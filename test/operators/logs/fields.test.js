import { BlockList, isIP } from "node:net";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { ipFeatures, parseJson, urlFeatures, userAgentFeatures } from "../../../src/index.js";
import { stream, table } from "../../support/run.js";

const made = (step, texts, settings) =>
  stream([step], table({ x: texts }), settings).rows.map(({ x: _, ...rest }) => rest);
const valuesOf = (step, text) => Object.values(made(step, [text])[0]);
const gaps = (length) => new Array(length).fill(null);

describe("UrlFeatures", () => {
  const uuid = "123e4567-e89b-12d3-a456-426614174000";
  test.each([
    ["/users/42/orders?x=1", [null, "/users/42/orders", "/users/:id/orders", 3, null, 1]],
    ["HTTP://me:pw@Example.com:80?a&&b=1#c&d", ["example.com", "/", "/", 0, null, 2]],
    [`/v2/${uuid}/0123456789ab/face/`, [null, `/v2/${uuid}/0123456789ab/face/`, "/v2/:id/:id/face/", 4, null, 0]],
    ["http://[::1]:8080/a.b/c.tar.GZ", ["[::1]", "/a.b/c.tar.GZ", "/a.b/c.tar.GZ", 2, "gz", 0]],
    ["//../.env", [null, "//../.env", "//../.env", 2, null, 0]],
    ["/api/v1.2", [null, "/api/v1.2", "/api/v1.2", 2, null, 0]],
    ...["not a url", "*", "http://", "http://a b/", "http://a:b/"].map((text) => [text, gaps(6)]),
  ])("%s", (url, expected) => expect(valuesOf(urlFeatures({ columns: "x" }), url)).toEqual(expected));

  test("parameters are decoded and typed, and a bad escape is no error", () => {
    const step = urlFeatures({ features: "depth", parameters: ["q", "page"] });
    expect(made(step, ["/?q=a+b%21&page=2&page=3", "/?q=100%", null])).toEqual([
      { x_depth: 0, x_q: "a b!", x_page: 2 },
      { x_depth: 0, x_q: "100%", x_page: null },
      { x_depth: null, x_q: null, x_page: null },
    ]);
  });

  test("a parameter cannot take a feature's column", () => {
    expect(() => urlFeatures({ parameters: "host" })).toThrow("Leave it out of features");
  });
});

describe("UserAgentFeatures", () => {
  const webKit = "AppleWebKit/605.1.15 (KHTML, like Gecko) Version/17.4 Mobile/15E148 Safari/604.1";
  test.each([
    [`Mozilla/5.0 (iPhone; CPU iPhone OS 17_4 like Mac OS X) ${webKit}`, ["Safari", "iOS", "mobile", 0]],
    [`Mozilla/5.0 (iPad; CPU OS 17_4 like Mac OS X) ${webKit}`, ["Safari", "iOS", "tablet", 0]],
    ["Mozilla/5.0 (compatible; Googlebot/2.1)", ["Googlebot", null, "bot", 1]],
    ["Mozilla/5.0 (compatible; NewCrawler/1.0)", [null, null, null, 1]],
    ["???", gaps(4)],
    [null, gaps(4)],
  ])("%s", (agent, expected) => expect(valuesOf(userAgentFeatures({ columns: "x" }), agent)).toEqual(expected));

  test("only the start of a huge text is read", () => {
    expect(valuesOf(userAgentFeatures({ features: "os" }), `${"a/ (".repeat(1e5)}Windows NT 10.0`)).toEqual([null]);
  });
});

describe("IpFeatures", () => {
  test.each([
    ["172.31.255.1", [4, "172.31.255.0/24", 1]],
    ["172.32.0.1", [4, "172.32.0.0/24", 0]],
    ["::ffff:192.168.1.9", [4, "192.168.1.0/24", 1]],
    ["[::1]:80", [6, "::/64", 1]],
    ["FE80::1%eth0", [6, "fe80::/64", 1]],
    ["fd12:0:0:5::1", [6, "fd12:0:0:5::/64", 1]],
    ["64:ff9b::192.0.2.1", [6, "64:ff9b::/64", 0]],
    ...["1.2.3", "1.2.3.256", "010.1.1.1", "1::2::3", "1:2:3:4:5:6:7", ":::", "host"].map((text) => [text, gaps(3)]),
  ])("%s", (ip, expected) => expect(valuesOf(ipFeatures({ columns: "x" }), ip)).toEqual(expected));

  test("an address lies in its network, by Node's reading of both", () => {
    const law = fc.property(fc.oneof(fc.ipV4(), fc.ipV6()), fc.nat(32), fc.nat(128), (ip, prefix, prefix6) => {
      const [version, network] = valuesOf(ipFeatures({ columns: "x", prefix, prefix6 }), ip);
      const [base, bits] = network.split("/");
      const list = new BlockList();
      list.addSubnet(base, Number(bits), `ipv${version}`);
      expect(list.check(ip, `ipv${isIP(ip)}`)).toBe(true);
      if (version === 6) expect(`[${base}]`).toBe(new URL(`http://[${base}]`).host);
    });
    fc.assert(law, { seed: 1, numRuns: 200 });
  });
});

describe("ParseJson", () => {
  test("fields keep JSON's types, and what is no object gives gaps", () => {
    const texts = ['{"n":1.5,"ok":true,"a":{"id":"007"},"l":[1]}', '{"a.id":"8","n":null}', '{"n":', "[1]", null];
    expect(made(parseJson(), texts).map(Object.values)).toEqual([
      [1.5, true, "007", "[1]"],
      [null, null, "8", null],
      ...new Array(3).fill(gaps(4)),
    ]);
  });

  test("pitfall: a long integer keeps its digits", () => {
    expect(valuesOf(parseJson(), '{"id":9007199254740993,"s":"a:9007199254740993","n":1000000000000000}')).toEqual([
      "9007199254740993",
      "a:9007199254740993",
      1e15,
    ]);
  });

  test("fields names the columns, also one that the warm-up lacks and one that is an object", () => {
    const step = parseJson({ fields: ["late", "a", "a.b"] });
    expect(made(step, ['{"a":{"b":1},"c":2}', '{"late":3,"a":{"b":"many"}}'], { warmup: 1 })).toEqual([
      { "x.late": null, "x.a": '{"b":1}', "x.a.b": 1 },
      { "x.late": 3, "x.a": '{"b":"many"}', "x.a.b": "many" },
    ]);
  });

  test("a field that turns up after the warm-up is reported once", () => {
    const { warnings } = stream([parseJson()], table({ x: ['{"a":1}', '{"b":1}', '{"c":1}'] }), { warmup: 1 });
    expect(warnings).toEqual([expect.stringMatching(/the field "b" of "x" gets no column.*with fields/)]);
  });

  test("input without any JSON is reported", () => {
    expect(stream([parseJson()], [{ x: "plain" }]).warnings).toEqual([expect.stringContaining("makes no columns")]);
  });

  test("dropOriginal leaves a column that held no JSON", () => {
    const { rows } = stream([parseJson({ dropOriginal: true })], [{ log: '{"a":1}', stream: "stdout" }]);
    expect(rows).toEqual([{ stream: "stdout", "log.a": 1 }]);
  });

  test("JSON nested without end is no error", () => {
    const text = `{"n":1,"l":${"[".repeat(1e5)}${"]".repeat(1e5)},"o":${'{"o":'.repeat(1e5)}1${"}".repeat(1e5)}}`;
    expect(made(parseJson(), [text])).toEqual([{ "x.n": 1, "x.l": null }]);
  });
});
