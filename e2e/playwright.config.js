import { defineConfig } from "@playwright/test";

import { LAUNCH, TABLET } from "./support/browser.js";

export default defineConfig({
  testDir: "tests",
  // Trains move in real time, and some tests cut the network that all would share.
  workers: 1,
  timeout: 120_000,
  expect: { timeout: 30_000 },
  reporter: "list",
  use: { ...TABLET, launchOptions: LAUNCH, screenshot: "only-on-failure" },
});
