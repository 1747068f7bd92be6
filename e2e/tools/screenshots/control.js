// Takes the manual's pictures of the control room, at the example works.

import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

import { watchShift } from "../../support/control.js";
import { ROOT } from "../../support/processes.js";
import { STEELWORKS, test } from "../../support/test.js";

test("control room", async ({ works }) => {
  const room = await watchShift(works, STEELWORKS);
  const warning = room.section("Alerts").locator('[data-tone="warning"] .open').first();
  await warning.click({ timeout: 120_000 });
  await room.press("Zoom out");
  const take = (/** @type {string} */ name) => room.page.screenshot({ path: join(ROOT, `docs/images/control-${name}.png`) });
  await take("room");
  const report = await room.card.getByRole("link", { name: "Incident report" }).getAttribute("href");
  await room.press("Close", room.card);
  await room.press("Show as a diagram");
  // By then the incident is over.
  await sleep(35_000);
  await take("diagram");
  await room.page.goto(new URL(report ?? "", room.page.url()).href);
  await room.page.locator(".control.linked").waitFor();
  await room.page.getByRole("heading", { name: "Speeds and distances" }).click();
  await take("incident");
});
