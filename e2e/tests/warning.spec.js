// From NMEA on the wire to a warning on the screen.

import { existsSync } from "node:fs";
import { join } from "node:path";

import { yardwatch } from "../support/processes.js";
import { SHARED_DATA, STEELWORKS, expect, readZones, test } from "../support/test.js";
import { furthestFrom } from "../support/yard.js";

async function warnsTwoAndNotAThird(works, yard, options) {
  const gateway = await works.serve(yard, options);
  const zones = readZones(yard);
  const middle = zones[0].length / 2;
  const far = furthestFrom(zones, zones[0].at(middle));
  const locos = [
    works.loco("210", zones[0], middle - 85),
    works.loco("217", zones[0], middle + 85),
    works.loco("305", far, far.length / 2),
  ];
  await Promise.all(locos.map((loco) => loco.sendNmea(gateway)));
  const terminals = await Promise.all(locos.map((loco) => works.terminal(gateway, loco)));
  const [first, second, third] = terminals;
  await first.startShift();
  for (const terminal of terminals) await terminal.shows("gateway", "clear");

  const departure = Date.now();
  locos[0].drive(9);
  locos[1].drive(-9);
  await first.shows("gateway", "warning");
  await second.shows("gateway", "warning");
  await expect(first.page.getByRole("heading", { level: 2 })).toHaveText(/^Head-on with 217, \d+ m$/);
  await expect(second.page.getByRole("heading", { level: 2 })).toHaveText(/^Head-on with 210, \d+ m$/);
  expect(await first.levels(departure)).toEqual(["clear", "advisory", "warning"]);
  expect(await second.levels(departure)).toEqual(["clear", "advisory", "warning"]);
  expect(await third.levels(departure)).toEqual(["clear"]);

  // The sound test, the chime and the siren. The second driver never tapped, and is told so.
  expect(new Set((await first.vibrations()).map(String)).size).toBeGreaterThanOrEqual(3);
  await expect(second.page.getByText("No sound. Tap the screen")).toBeVisible();

  await first.press("Acknowledge");
  await expect(first.page.getByRole("button", { name: "Acknowledged" })).toBeDisabled();
  await first.shows("gateway", "warning");
  const acknowledged = async () => {
    const alerts = await gateway.api("GET", "/api/alerts");
    return alerts.filter((alert) => alert.acknowledged).map((alert) => alert.conflict.loco);
  };
  await expect.poll(acknowledged).toEqual(["210"]);
}

test("two drivers are warned at the example works, over the embedded broker", async ({ works }) => {
  await warnsTwoAndNotAThird(works, STEELWORKS);
});

test("two drivers are warned at the example works, over Mosquitto", async ({ works }) => {
  await warnsTwoAndNotAThird(works, STEELWORKS, { broker: (await works.mosquitto()).url });
});

test("two drivers are warned on an imported map of Steelton", async ({ works }) => {
  const map = join(SHARED_DATA, "yards/steelton-steelworks.osm");
  test.skip(!existsSync(map), "needs ../shared/data");
  const yard = join(works.folder, "steelton.toml");
  await yardwatch("import", map, "-o", yard);
  await warnsTwoAndNotAThird(works, yard);
});
