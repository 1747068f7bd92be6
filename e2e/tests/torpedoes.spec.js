// The torpedo register, from the cab and from the control room.

import { setTimeout as sleep } from "node:timers/promises";

import mqtt from "mqtt";

import { ControlRoom } from "../support/control.js";
import { oneTerminal } from "../support/scenes.js";
import { STEELWORKS, expect, expectAccessible, test } from "../support/test.js";
import { readZones } from "../support/yard.js";

/** The terminal takes no second tap on the cars within half a second. */
async function tap(terminal, name) {
  await sleep(550);
  await terminal.press(name);
}

async function against(works, ...torpedoes) {
  const scene = await oneTerminal(works);
  const { gateway, loco, terminal } = scene;
  await terminal.startShift();
  for (const [index, torpedo] of torpedoes.entries()) {
    await gateway.act({ action: "place_torpedo", torpedo, zone: loco.zone.id, offset_m: loco.offset + 22.5 + 30 * index });
  }
  const entry = async (id) => (await gateway.api("GET", "/api/torpedoes")).find((it) => it.id === id);
  return { ...scene, entry };
}

async function run(loco, metres) {
  loco.drive(Math.sign(metres) * 9);
  await sleep((1000 * Math.abs(metres)) / 2.5);
  loco.drive(0);
}

test("a car is coupled with one tap, and stays where the tablet saw it left", async ({ works }) => {
  const { gateway, loco, terminal, page, entry } = await against(works, "T12", "T13");
  await expect(page.getByText("Coupled to T12?")).toBeVisible();
  await expectAccessible(page);
  await page.getByRole("button", { name: "Yes", exact: true }).dblclick();
  await expect.poll(async () => [(await entry("T12")).loco, (await entry("T13")).loco]).toEqual(["210", null]);
  await expect(page.locator(".button.consist")).toContainText("T12");
  await run(loco, -15);
  await expect(page.locator(".speed b")).toHaveText("0");

  await gateway.kill();
  await terminal.shows("alone", "unknown");
  await terminal.press(/^Consist/);
  await tap(terminal, "Leave T12 here");
  await expect(page.locator(".cover").getByText("Left behind: T12")).toBeVisible();
  await sleep(550);
  await page.locator(".cover").getByRole("button", { name: "Undo" }).click();
  await tap(terminal, "Leave T12 here");
  await terminal.press("Done");
  const left = loco.offset + 22.5;
  await run(loco, -20);
  await page.reload();

  await gateway.start();
  await expect.poll(async () => (await entry("T12")).loco).toBe(null);
  expect(Math.abs((await entry("T12")).offset_m - left)).toBeLessThan(4);
  expect(await gateway.api("GET", "/api/torpedoes")).toHaveLength(2);
});

test("a train that draws away with no answer is asked, and the supervisor can answer", async ({ works, page }) => {
  const { gateway, loco, page: cab, entry } = await against(works, "T12");
  await expect(cab.getByText("Coupled to T12?")).toBeVisible();
  await run(loco, -12);
  await expect(cab.locator(".cars-question.urgent")).toContainText("Coupled to T12?");

  const room = await new ControlRoom(page).open(gateway);
  await room.find("T12");
  await expect(room.card).toContainText("210 may have drawn it away");
  await room.press("It is in the train");
  await expect(room.fact("Where")).toContainText("With 210");
  await expect(cab.locator(".cars-question")).toHaveCount(0);
  expect((await entry("T12")).doubts).toEqual([]);
});

test("the Torpedoes tab has the fleet, its cycles and its service", async ({ works, page }) => {
  const gateway = await works.serve(STEELWORKS);
  const [zone] = readZones(STEELWORKS);
  for (const [torpedo, offset_m] of [["T10", 100], ["T2", 200], ["210/1", 250]]) {
    await gateway.act({ action: "place_torpedo", torpedo, zone: zone.id, offset_m });
  }
  const { url, ...login } = await gateway.device("plant/+");
  const plants = await mqtt.connectAsync(url, login);
  works.afterwards(() => plants.endAsync(true));
  for (const [plant, report] of [
    ["BF1", { state: "ready", temperature_c: 1490, mass_t: 280 }],
    ["CV1", { state: "busy", temperature_c: 1400 }],
    ["CV1", { state: "ready", mass_t: 0 }],
    ["BF1", { state: "ready", temperature_c: 1485, mass_t: 275 }],
  ]) {
    await plants.publishAsync(`yardwatch/plant/${plant}`, JSON.stringify({ torpedo: "T2", ...report }), { qos: 1 });
  }

  const room = await new ControlRoom(page).open(gateway);
  await room.tab("torpedoes");
  const fleet = room.section("Fleet");
  await expect(fleet.getByRole("rowheader")).toHaveText(["210/1", "T2", "T10"]);
  await expect(fleet).toContainText("Full · 275 t");
  await expect(room.section("Cycles")).toContainText("90 °C, mean of 1");
  const [download] = await Promise.all([page.waitForEvent("download"), room.section("Cycles").getByText("CSV").click()]);
  expect(download.suggestedFilename()).toContain("cycles");
  await room.section("Relining limit").getByLabel("Trips").fill("2");
  await room.press("Set relining limit");
  await expect(page.getByRole("alert").first()).toContainText("T2 is due for relining");

  await room.press("T2", fleet);
  await page.reload();
  await expect(room.section("History")).toContainText("Pour CV1");
  await expectAccessible(page);
  await room.section("Entry and service").getByLabel("Reason").fill("<b>relining</b>");
  await room.press("Take out of service");
  await expect(fleet).toContainText("Out of service: <b>relining</b>");
  await expect(page.getByRole("alert").first()).toHaveText("");
  await page.goBack();
  await expect(room.section("Cycles")).toBeVisible();

  await room.press("210/1", fleet);
  await room.section("Entry and service").getByLabel("Number").fill("T7");
  await room.press("Set number");
  await expect(fleet.getByRole("rowheader")).toHaveText(["T2", "T7", "T10"]);
});
