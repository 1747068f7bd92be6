// Scripts that use the tests' harness, and are not tests.

import tests from "../playwright.config.js";

export default { ...tests, testDir: ".", testMatch: ["*bench.js", "*screenshots.js"], outputDir: "../test-results", timeout: 600_000 };
