// Takes the manual's picture of the control room, at the example works.

import { join } from "node:path";

import { watchShift } from "../../support/control.js";
import { ROOT } from "../../support/processes.js";
import { STEELWORKS, test } from "../../support/test.js";

test("control room", async ({ works }) => {
  const room = await watchShift(works, STEELWORKS);
  const warning = room.section("Alerts").locator('[data-tone="warning"] .open').first();
  await warning.click({ timeout: 120_000 });
  await room.press("Zoom out");
  await room.page.screenshot({ path: join(ROOT, "docs/images/control-room.png") });
});
