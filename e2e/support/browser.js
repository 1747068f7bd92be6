// The machine's own Chromium, and what every page is held to.

import { execFileSync } from "node:child_process";

import { AxeBuilder } from "@axe-core/playwright";
import { expect } from "@playwright/test";

/** A name that is not localhost, and that the browser resolves to this machine. */
export const PLANT_HOST = "gateway.plant.test";

/** @type {import("@playwright/test").LaunchOptions} */
export const LAUNCH = {
  executablePath:
    process.env.CHROMIUM ??
    execFileSync("sh", ["-c", "command -v chromium || command -v chromium-browser"]).toString().trim(),
  args: [
    "--disable-gpu",
    "--disable-features=WebRtcHideLocalIpsWithMdns",
    `--host-resolver-rules=MAP ${PLANT_HOST} 127.0.0.1`,
  ],
};

/** @type {import("@playwright/test").BrowserContextOptions} */
export const TABLET = { viewport: { width: 1180, height: 820 }, locale: "en-GB" };

/**
 * Fails on any serious or critical finding by axe.
 *
 * @param {import("@playwright/test").Page} page
 * @returns {Promise<void>}
 */
export async function expectAccessible(page) {
  const { violations } = await new AxeBuilder({ page }).setLegacyMode().analyze();
  const serious = violations.filter(({ impact }) => impact === "serious" || impact === "critical");
  const places = serious.flatMap(({ id, nodes }) =>
    nodes.map((node) => `${id} at ${node.target}: ${node.failureSummary}`),
  );
  expect(places).toEqual([]);
}

/**
 * Collects uncaught errors and breaches of the content security policy, from every page.
 *
 * @param {import("@playwright/test").BrowserContext} context
 * @returns {string[]}
 */
export function collectErrors(context) {
  /** @type {string[]} */
  const errors = [];
  context.on("weberror", (error) => errors.push(error.error().message));
  context.on("console", (message) => {
    if (/panicked|Content Security Policy/.test(message.text())) errors.push(message.text());
  });
  return errors;
}
