// The emergency call, slips of the finger, reloads, and small screens.

import { setTimeout as sleep } from "node:timers/promises";

import { oneTerminal, twoTerminals, untilStoredForOffline } from "../support/scenes.js";
import { STEELWORKS, expect, expectAccessible, test } from "../support/test.js";
import { readRoute } from "../support/yard.js";

const SIZES = [[1180, 820], [820, 1180], [360, 640], [740, 360]];

/** Whether all of it is on the screen, and nothing lies over its middle or its lower edge. */
async function expectInSight(locator) {
  await expect(locator).toBeInViewport({ ratio: 0.99, timeout: 5000 });
  const isOnTop = (element) => {
    const { x, y, width, height } = element.getBoundingClientRect();
    return [0.5, 0.9].every((down) => element.contains(document.elementFromPoint(x + width / 2, y + height * down)));
  };
  expect(await locator.evaluate(isOnTop)).toBe(true);
}

async function atEverySize(page, check) {
  for (const [width, height] of SIZES) {
    await page.setViewportSize({ width, height });
    await test.step(`${width}×${height}`, check);
  }
}

test("a call with no link says so until it is sent, and then says who has it", async ({ works }) => {
  const { gateway, terminal, page } = await oneTerminal(works);
  await terminal.startShift();
  await gateway.kill();
  await terminal.shows("alone", "unknown");
  await terminal.press("Emergency stop");
  await terminal.press("No link: use the radio");
  await sleep(5000);
  await atEverySize(page, () => expectInSight(page.getByText("Not sent: use the radio")));
  await expectAccessible(page);
  await gateway.start();
  await expect(page.locator(".call p")).toHaveText("Stop received by: Control room");
});

test("an alert between the two taps does not lose the call, and the other driver's tablet confirms it", async ({ works }) => {
  const { gateway, locos, terminals: [{ page }] } = await twoTerminals(works, 200);
  const { x, y, width, height } = await page.getByRole("button", { name: "Emergency stop" }).boundingBox();
  const tap = () => page.mouse.click(x + width / 2, y + height / 2);
  await gateway.logIn(page.context());
  const stop = () => page.request.post(`${gateway.url}/api/actions`, { data: { action: "emergency_stop", near: null } });
  await tap();
  await stop();
  await expect(page.locator(".alert")).toBeVisible();
  await tap();
  await expect(page.locator(".call p")).toHaveText(`Stop received by: Control room, ${locos[1].id}`);
});

test("ending a shift takes two taps, and cannot silence an emergency stop", async ({ works }) => {
  const { gateway, terminal, page } = await oneTerminal(works);
  await atEverySize(page, () => expectInSight(page.getByRole("button", { name: /Start shift/ })));
  await terminal.startShift("4711");
  await page.getByRole("button", { name: "End shift" }).dblclick();
  await atEverySize(page, () => expectInSight(page.getByRole("button", { name: "Yes, end shift" })));
  await gateway.act({ action: "emergency_stop", near: null });
  await expect(page.getByRole("button", { name: "End shift", exact: true })).toBeDisabled();
  await expect(page.getByRole("button", { name: "Yes, end shift" })).toHaveCount(0);
  await gateway.act({ action: "end_emergency_stop" });
  await terminal.shows("gateway", "clear");
  expect(await gateway.api("GET", "/api/drivers")).toMatchObject([{ loco: "210", duty: { driver: "4711" } }]);
  await terminal.press("End shift");
  await terminal.press("Yes, end shift");
  await expect.poll(() => gateway.api("GET", "/api/drivers")).toEqual([]);
  await terminal.press("4711");
  await expect(page.getByLabel("Your name or number")).toHaveValue("4711");
});

test("a visit to another locomotive's address changes nothing, with the gateway or without", async ({ works }) => {
  const { gateway, page } = await oneTerminal(works);
  await untilStoredForOffline(page);
  for (const isOnline of [true, false]) {
    if (!isOnline) await gateway.kill();
    await page.goto(`${gateway.url}/driver/217`);
    await expect(page.getByRole("heading", { name: "This tablet belongs to 210" })).toBeVisible();
    await page.goto(`${gateway.url}/driver`);
    await expect(page).toHaveURL(/driver\/210$/);
  }
});

test("a reload with no gateway keeps the outage clock, and records the alert and the driver once", async ({ works }) => {
  const { gateway, loco, terminal, page } = await oneTerminal(works);
  await untilStoredForOffline(page);
  await gateway.act({ action: "place_torpedo", torpedo: "T9", zone: loco.zone.id, offset_m: loco.offset + 80 });
  await expect(page.locator(".ahead text", { hasText: "T9" })).toHaveCount(1);
  await gateway.kill();
  const lost = Date.now();
  await terminal.startShift("Ito");
  loco.drive(7);
  await terminal.shows("alone", "warning");
  await page.reload();
  await terminal.shows("alone", "warning");
  const [, seconds] = /no gateway for 0:(\d\d)/.exec(await page.getByText("no gateway for").innerText());
  expect(Math.abs(seconds - (Date.now() - lost) / 1000)).toBeLessThan(3);
  await gateway.start();
  const warnings = async () => {
    const records = await gateway.api("GET", "/api/journal/records/offline");
    return records.filter(({ body }) => body.alert?.level === "warning").length;
  };
  await expect.poll(warnings).toBe(1);
  expect(await gateway.api("GET", "/api/journal/records/duty")).toMatchObject([{ body: { duty: { driver: "Ito" } } }]);
});

test("at every size the order to brake, the speed and the buttons are in sight", async ({ works }) => {
  const gateway = await works.serve(STEELWORKS);
  const loco = works.loco("210", readRoute(STEELWORKS, "BF1A-in", "BF1A"), 38);
  loco.consist = { cars: 1, mode: "pushing" };
  await loco.sendJson(gateway);
  const terminal = await works.terminal(gateway, loco);
  const { page } = terminal;
  const button = (name) => page.getByRole("button", { name, exact: true });
  const inSight = (...all) => async () => {
    for (const locator of [...all, button("Emergency stop")]) await expectInSight(locator);
  };
  await terminal.startShift("Ito");
  await page.locator(".button.consist").click();
  await atEverySize(page, inSight(button("Done"), button("Empty"), button("Leave 210/1 here"), page.locator(".car.add").last()));
  await terminal.press("Done");
  await terminal.press("Calibrate camera");
  await atEverySize(page, inSight(button("Cancel")));

  // With no gateway and no storage there are two banners.
  await page.evaluate(() => {
    globalThis.Storage.prototype.setItem = () => { throw new Error("full"); };
  });
  loco.drive(3);
  await expect(page.locator(".stopping .order")).toBeVisible();
  await gateway.kill();
  await expect(page.locator(".banner")).toHaveCount(2);
  await atEverySize(page, inSight(page.locator(".stopping .order"), page.locator(".to-go b"), page.locator(".speed b")));

  await gateway.start();
  await page.setViewportSize({ width: 360, height: 640 });
  await page.goto(`${gateway.url}/setup`);
  expect(await page.locator(".scan code").evaluate((code) => code.getClientRects().length)).toBe(1);
});
