// Who drove, what the next shift is told, the report of an incident, and the webhook.

import { once } from "node:events";
import { readFile, writeFile } from "node:fs/promises";
import { createServer } from "node:http";
import { join } from "node:path";
import { json } from "node:stream/consumers";

import { ControlRoom } from "../support/control.js";
import { yardwatch } from "../support/processes.js";
import { oneTerminal } from "../support/scenes.js";
import { STEELWORKS, expect, expectAccessible, readZones, test } from "../support/test.js";

test("a near miss is reported with its driver, its torpedo and all that was told, and can be held", async ({ works, page }) => {
  const { gateway, loco, terminal } = await oneTerminal(works);
  await gateway.act({ action: "close_track", zone: "T1" });
  await gateway.act({ action: "place_torpedo", torpedo: "<i>T9", zone: loco.zone.id, offset_m: loco.offset + 90 });
  await terminal.startShift("=Ito");
  const room = await new ControlRoom(page).open(gateway);
  loco.drive(9);
  await terminal.shows("gateway", "advisory");
  await terminal.press("Acknowledge");
  await terminal.shows("gateway", "warning");
  const live = room.section("Alerts").locator('[data-tone="warning"]');
  await room.press("Acknowledge", live);
  await expect(live).toContainText("Acknowledged by supervisor");
  const [before] = await gateway.api("GET", "/api/journal/alerts");
  expect([before.level, before.acknowledged, before.supervisor.by]).toEqual(["warning", null, "supervisor"]);
  await terminal.press("Acknowledge");
  await live.getByRole("link", { name: "Incident report" }).click();
  await expect(page.getByText("It is still being recorded")).toBeVisible();
  loco.drive(0);

  await expect(page.getByRole("heading", { name: "Incident report: 210 · Too close to <i>T9" })).toBeVisible();
  await expect(room.section("Trains, when the alert was raised")).toContainText(/210.*=Ito.*No cars.*connected, no fault/);
  await expect(room.section("Orders in force")).toContainText("Track Torpedo siding 1 (T1) closed");
  await page.getByLabel("New note").fill("Sun in the driver's eyes.\nSpoke to both shifts.");
  await room.press("Add note");
  await expect(room.section("Notes").getByRole("listitem")).toContainText("Sun in the driver's eyes.");
  await room.press("Hold");
  await expect(page.getByText("Held past the journal's retention by supervisor")).toBeVisible();
  await expect(room.section("Who was told what, and when").locator("tbody")).toContainText([
    /parked on/, /Advisory/, /Acknowledged.*tablet/, /Warning/, /Acknowledged.*supervisor/, /Acknowledged.*tablet/, /Cleared/,
  ]);
  await expect(page.locator(".incident-chart .series[d^='M']")).toHaveCount(3);
  await expect(page.locator(".incident-map text").first()).toHaveText("210");
  await expectAccessible(page);
  const download = async (name) => (await Promise.all([page.waitForEvent("download"), page.getByRole("link", { name }).first().click()]))[0].path();
  const [log, yard] = [await download("Export as a log"), await download("Yard file")];
  expect(await yardwatch("replay", yard, log, "--json")).toContain('"level":"warning"');
  await page.emulateMedia({ media: "print" });
  await expect(page.locator("nav:visible, .button:visible")).toHaveCount(0);
  await page.emulateMedia({ media: "screen" });

  await gateway.act({ action: "emergency_stop", near: null });
  await room.tab("journal");
  await expect(room.section("Alerts").locator("tbody", { hasText: "Too close to <i>T9" })).toContainText(`${loco.zone.label} · Driver: =Ito`);
  await expect(room.section("Held incidents").getByRole("link")).toHaveCount(1);
  await room.tab("reports");
  await expect(room.section("Alerts per driver")).toContainText(/=Ito \(210\)[\d.]+ \(1 in/);
  await expect(page.getByText("Left out: 1.")).toBeVisible();
  const csv = await page.request.get(`${gateway.url}/api/reports/by-driver.csv`);
  expect(await csv.text()).toContain("\n'=Ito,210,");
});

test("the handover lists the state of the works, and its note outlasts a restart", async ({ works, page }) => {
  const { gateway, terminal } = await oneTerminal(works);
  await terminal.startShift("Ito");
  await gateway.act({ action: "close_track", zone: "T3" });
  await gateway.act({ action: "limit_speed", zone: "T4", speed_kmh: 5 });
  await gateway.act({ action: "place_torpedo", torpedo: "T9", zone: "T7", offset_m: 50 });
  const orders = await readFile(STEELWORKS.replace("yard.toml", "orders.toml"), "utf8");
  const texts = { orders, taps: "plant,start\nBF1,0:15", charges: "converter,pretreat,deslag\nCV2,B,yes" };
  await gateway.api("POST", "/api/plan/orders", texts);
  const room = await new ControlRoom(page).open(gateway);
  await room.tab("plan");
  await room.press("Release");
  await room.isTold("Done: Release");
  await gateway.api("POST", "/api/plan/orders", { ...texts, taps: "plant,start\nBF2,0:45" });
  await room.tab("handover");
  await room.press("Add note");
  await room.isTold("a note must have from 1 to 2000 characters");
  await page.getByLabel("New note").fill("T3 is closed for a broken rail.");
  await room.pause();
  await room.press("Add note");
  await room.isTold("Done: Add note");
  await gateway.kill();
  await gateway.start();
  await page.reload();
  for (const [section, text] of [
    ["Failed", "Crossing Furnace-Road: Failure"],
    ["Closed and slowed", /siding 3 \(T3\)Closed.*siding 4 \(T4\)5.0/],
    ["Parked", "T9Torpedo siding 7 (T7), 50"],
    ["Planned", /in force.*BF1TP\d+/is],
    ["Drivers on duty", "210Ito"],
    ["Notes for the next shift", /broken rail.supervisor/],
  ]) {
    await expect(room.section(section)).toContainText(text);
  }
});

test("warnings and alarms reach a webhook in order, through its failures", async ({ works }) => {
  const [received, tries] = [[], []];
  let status = 503;
  const server = createServer(async (request, response) => {
    const message = await json(request);
    tries.push({ id: message.id, authorization: request.headers.authorization });
    if (status === 200) received.push(message);
    response.writeHead(status).end();
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  works.afterwards(async () => server.close().closeAllConnections());
  const config = join(works.folder, "yardwatch.toml");
  await writeFile(config, `[webhook]\nurl = "http://127.0.0.1:${server.address().port}/hook"\ntoken = "for-this-test"\n`);
  const gateway = await works.serve(STEELWORKS, { args: ["--config", config] });
  const [zone] = readZones(STEELWORKS);
  const loco = works.loco("210", zone, zone.length / 2);
  await loco.sendJson(gateway);
  await gateway.act({ action: "emergency_stop", near: null });
  const alarms = async () => (await gateway.api("GET", "/api/health")).alarms.map(({ detail }) => detail).join();
  await expect.poll(alarms).toContain("messages do not reach the webhook: 503");
  await gateway.act({ action: "end_emergency_stop" });
  status = 200;
  await expect.poll(() => received.map(({ text }) => text)).toEqual(["Warning for 210: Emergency stop", "Ended. Warning for 210: Emergency stop"]);
  expect(received[0]).toMatchObject({ type: "warning", active: true, loco: "210", kind: "emergency_stop", works: "Shiokaze Works" });
  expect(tries.slice(0, 3)).toEqual(Array(3).fill({ id: received[0].id, authorization: "Bearer for-this-test" }));
  await expect.poll(alarms).toBe("");
  await gateway.act({ action: "restart_crossings" });
  await expect.poll(() => received.map(({ text }) => text)).toContain("Crossing Furnace-Road has failed");
});
