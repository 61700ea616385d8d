import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, test } from "vitest";
import { ROOT, readersShell } from "../support/manual.js";

const read = (path) => readFileSync(join(ROOT, path), "utf8");
const pagesIn = (folder) =>
  readdirSync(join(ROOT, folder))
    .filter((name) => name.endsWith(".md"))
    .map((name) => join(folder, name));

/** The other pages show what needs a broker, a terminal or the reader's own files, and their tests are beside their features'. */
const RUN = [
  "README.md",
  ...[
    "learning",
    "command",
    "library",
    "keys-and-time",
    "saved-state",
    "backfill",
    "lookups",
    "vectors",
    "parquet",
    "drift",
    "custom-operators",
    "nginx-routes",
  ].map((name) => `docs/${name}.md`),
];

const { scripts } = JSON.parse(read("package.json"));
/** What has been done by the time a test runs. */
const SETUP = /^npm (install|link|test)$/;

/** `value; // [1, 2]` becomes an assertion. */
const withAssertions = (code) =>
  `import { deepEqual } from "node:assert/strict";\n${code.replace(/^(.+); \/\/ ([[{\d].*)$/gm, "deepEqual($1, $2);")}`;

/** Each runs a block of its language, and returns the block as it should read. */
const RUNNERS = {
  console(block, shell) {
    const commands = block.split("\n").filter((line) => line.startsWith("$ "));
    return commands.map((line) => `${line}\n${shell.run(line.slice(2)).output}`).join("");
  },
  sh(block, shell) {
    const commands = block
      .replace(/ +#.*/g, "")
      .trim()
      .split(/\n| && /);
    for (const command of commands.filter((typed) => !SETUP.test(typed))) {
      const { status, output } = shell.run(command.replace(/^npm run (\S+)$/, (_, name) => scripts[name]));
      expect(status, `${command}\n${output}`).toBe(0);
    }
    return block;
  },
  js(block, shell) {
    shell.write("block.mjs", withAssertions(block));
    expect(shell.run("node block.mjs")).toEqual({ status: 0, output: "" });
    return block;
  },
};

test.each(RUN)("the commands and programs in %s do as it shows (npm run docs updates their output)", async (page) => {
  const shell = readersShell();
  const rerun = read(page).replace(
    /^```(console|sh|js)\n(.*?)^```/gms,
    (_, language, block) => `\`\`\`${language}\n${RUNNERS[language](block, shell)}\`\`\``,
  );
  await expect(rerun).toMatchFileSnapshot(join(ROOT, page));
});

describe("links", () => {
  const anchors = (page) =>
    Array.from(read(page).matchAll(/^#+ (.*)/gm), ([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, "")
        .replaceAll(" ", "-"),
    );

  test.each(["README.md", "examples/README.md", ...pagesIn("docs"), ...pagesIn("docs/operators")])(
    "of %s lead somewhere",
    (page) => {
      const prose = read(page).replace(/^```.*?^```|`[^`\n]*`/gms, "");
      const broken = Array.from(prose.matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)).filter(([, path, anchor]) => {
        const target = path === "" ? page : join(dirname(page), path);
        return !existsSync(join(ROOT, target)) || (anchor !== "" && !anchors(target).includes(anchor));
      });
      expect(broken.map(([link]) => link)).toEqual([]);
    },
  );
});
