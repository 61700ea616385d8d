import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

export default defineConfig({
  resolve: {
    alias: {
      "#lazy": fileURLToPath(new URL("src/lazy-imports/packages.ts", import.meta.url)),
      "#table-file": fileURLToPath(new URL("src/formats/table-file.ts", import.meta.url)),
    },
  },
  test: {
    include: ["test/**/*.test.js"],
    exclude: ["test/kafka/**"],
    setupFiles: ["test/support/seed.js"],
    isolate: false,
    maxWorkers: "100%",
    reporters: ["dot"],
    testTimeout: 120_000,
  },
});
