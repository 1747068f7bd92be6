// Takes the manual's picture of the Torpedoes tab, at the example works.

import { join } from "node:path";

import mqtt from "mqtt";

import { ControlRoom } from "../../support/control.js";
import { ROOT } from "../../support/processes.js";
import { STEELWORKS, expect, test } from "../../support/test.js";

test("torpedoes", async ({ works }) => {
  const gateway = await works.serve(STEELWORKS);
  const { url, ...login } = await gateway.device("plant/+");
  const plants = await mqtt.connectAsync(url, login);
  works.afterwards(() => plants.endAsync(true));
  const zones = ["PT1A", "CV1A", "T1", "BF1A", "T2", "CV2B", "T3"];
  for (const [index, zone] of zones.entries()) {
    const torpedo = `TP0${index + 1}`;
    await gateway.act({ action: "place_torpedo", torpedo, zone, offset_m: 40 });
    const lining = { trips: 60 * index + 25, tonnes: 280 * (60 * index + 25) };
    await gateway.act({ action: "torpedo", torpedo, order: { set_lining: lining } });
    /** @type {[string, object][]} */
    const reports = [
      ["BF1A", { state: "ready", temperature_c: 1490 - 3 * index, mass_t: 280 }],
      ["CV1A", { state: "busy", temperature_c: 1395 + 7 * (index % 4) }],
      ["CV1A", { state: "ready", mass_t: 0 }],
      ["BF1A", { state: "ready", temperature_c: 1482 - 11 * index, mass_t: 270 + 3 * index }],
    ];
    for (const [plant, report] of reports.slice(0, zone.startsWith("T") ? 3 : 4)) {
      await plants.publishAsync(`yardwatch/plant/${plant}`, JSON.stringify({ torpedo, ...report }), { qos: 1 });
    }
  }
  await gateway.act({ action: "set_lining_limit", limit: { trips: 400, tonnes: null } });
  const context = await works.context({ viewport: { width: 1440, height: 860 } });
  const room = await new ControlRoom(await context.newPage()).open(gateway);
  await room.tab("torpedoes");
  await room.press("TP02", room.section("Fleet"));
  await expect(room.section("History")).toContainText("Pour");
  await room.page.screenshot({ path: join(ROOT, "docs/images/control-torpedoes.png") });
});
