// Takes the manual's picture of the Transfers tab, at the example works.

import { readFile } from "node:fs/promises";
import { join } from "node:path";

import { ControlRoom } from "../../support/control.js";
import { ROOT } from "../../support/processes.js";
import { STEELWORKS, expect, test } from "../../support/test.js";

const MINUTE = 60_000;

test("plan", async ({ works }) => {
  const gateway = await works.serve(STEELWORKS);
  const orders = await readFile(STEELWORKS.replace("yard.toml", "orders.toml"), "utf8");
  await gateway.api("POST", "/api/plan/orders", { orders, taps: "", charges: "" });
  await gateway.api("POST", "/api/plan/commands", "release");
  const outage = { id: "repair", plant: "CV1", from: Date.now() + 30 * MINUTE, to: Date.now() + 150 * MINUTE };
  await gateway.api("POST", "/api/plan/commands", { amend: [{ set_outage: outage }] });
  const context = await works.context({ viewport: { width: 1440, height: 1100 } });
  const room = await new ControlRoom(await context.newPage()).open(gateway);
  await room.tab("plan");
  await expect(room.page.getByText("Revision 1")).toBeVisible();
  await room.page.screenshot({ path: join(ROOT, "docs/images/control-plan.png") });
});
