// Scripts that use the tests' harness, and are not tests.

import tests from "../playwright.config.js";

export default {
  ...tests,
  projects: ["bench", "screenshots"].map((name) => ({ name, testDir: name, testMatch: "*.js" })),
  outputDir: "../test-results",
  timeout: 600_000,
};
