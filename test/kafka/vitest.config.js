import { defineConfig } from "vitest/config";
import base from "../../vitest.config.js";

export default defineConfig({
  resolve: base.resolve,
  test: {
    include: ["test/kafka/*.test.js"],
    globalSetup: ["test/kafka/support/setup.js"],
    reporters: ["verbose"],
    // A test spends most of its time waiting for the group's coordinator, so several run at once.
    fileParallelism: false,
    sequence: { concurrent: true },
    maxConcurrency: 6,
    testTimeout: 900_000,
    hookTimeout: 120_000,
  },
});
