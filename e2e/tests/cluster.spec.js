// Tablets and the control room move to another gateway by themselves, and damage is checked.

import { writeFileSync } from "node:fs";
import { join } from "node:path";

import { ControlRoom } from "../support/control.js";
import { untilStoredForOffline } from "../support/scenes.js";
import { STEELWORKS, expect, expectAccessible, readZones, test } from "../support/test.js";

test("a tablet and the control room move over when their gateway freezes or dies", async ({ works, page }) => {
  const [broker, nats] = [await works.mosquitto(), await works.nats()];
  const options = { broker: broker.url, args: ["--cluster", nats] };
  const first = await works.serve(STEELWORKS, options);
  const second = await works.serve(undefined, { ...options, setUp: false });
  const zone = readZones(STEELWORKS).sort((a, b) => b.length - a.length)[0];
  const [own, other] = [works.loco("210", zone, 40), works.loco("217", zone, 200)];
  for (const loco of [own, other]) await loco.sendJson(first);
  const terminal = await works.terminal(first, own);
  await terminal.startShift();
  await terminal.shows("gateway", "clear");
  await untilStoredForOffline(terminal.page);
  const room = new ControlRoom(page);
  await first.logIn(page.context());
  await page.goto(`${first.url}/control`);
  const row = (gateway) => room.section("Gateways").getByRole("row", { name: String(gateway.port) });
  await expect(row(first)).toContainText("Leads");
  await expect(row(second)).toContainText("Standby");
  await expectAccessible(page);

  // The table's next request then gets no answer.
  await page.route("**/api/cluster", () => {}, { times: 1 });
  await page.waitForRequest("**/api/cluster");
  first.freeze();
  const frozen = Date.now();
  await second.act({ action: "emergency_stop", near: null });
  await expect(terminal.page.getByRole("heading", { level: 2 })).toContainText("Emergency stop");
  console.log(`The tablet had the other gateway's alert ${Date.now() - frozen} ms after the freeze.`);
  await expect(row(first)).toContainText("Not heard");
  await expect(row(second)).toContainText("Leads");
  await room.press("End the emergency stop");
  await room.confirm("End the emergency stop");
  await terminal.shows("gateway", "clear");

  await test.step("a tablet that starts while its own gateway is dead finds the other", async () => {
    await first.kill();
    await terminal.page.reload();
    await terminal.shows("gateway", "clear");
  });

  await test.step("and moves back", async () => {
    await first.start();
    await expect(row(first)).toContainText("Standby");
    await second.kill();
    own.drive(9);
    other.drive(-9);
    await terminal.shows("gateway", "warning");
    await expect(room.section("Alerts")).toContainText("Head-on with");
  });
});

test("damage is an alarm until a supervisor has checked the works", async ({ works, page }) => {
  const gateway = await works.serve(STEELWORKS);
  await gateway.act({ action: "set_rail", condition: "wet" });
  await gateway.kill();
  writeFileSync(join(gateway.data, "journal.sqlite"), "");
  await gateway.start();
  await gateway.logIn(page.context());
  await page.goto(`${gateway.url}/control`);
  const room = new ControlRoom(page);
  await expect(page.getByRole("alert")).toContainText("from the last good copy");
  await expect(room.section("Track conditions")).toContainText("Rail condition: Wet");
  await expectAccessible(page);
  await room.press("I have checked the works");
  await room.confirm("I have checked the works");
  await expect(page.getByText("from the last good copy")).toBeHidden();
});
