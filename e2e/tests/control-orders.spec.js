// Each order is given once, shows its outcome, and replaces nothing unasked. Forms keep up, and keep work.

import { readFile } from "node:fs/promises";

import mqtt from "mqtt";

import { ControlRoom, twoTrains } from "../support/control.js";
import { STEELWORKS, SUPERVISOR, expect, expectAccessible, readZones, test } from "../support/test.js";

const ORDERS = STEELWORKS.replace("yard.toml", "orders.toml");
const outcome = (page, state) => page.locator(`[data-outcome="${state}"]`);
const button = (page, name) => page.getByRole("button", { name, exact: true }).first();

/** Slow enough for the first click's answer to change the page before the second. */
async function doubleClick(page, target) {
  await target.hover();
  for (const clickCount of [1, 2]) {
    await page.mouse.down({ clickCount });
    await page.mouse.up({ clickCount });
    await page.waitForTimeout(400);
  }
}

test("a double click gives one order", async ({ works, page }) => {
  const gateway = await works.serve(STEELWORKS);
  for (const zone of ["T1", "T2"]) await gateway.act({ action: "close_track", zone });
  const [taps, charges] = ["plant,start\nBF1,0:15", "converter,pretreat,deslag\nCV2,B,yes"];
  await gateway.api("POST", "/api/plan/orders", { orders: await readFile(ORDERS, "utf8"), taps, charges });
  const room = await new ControlRoom(page).open(gateway);
  await doubleClick(page, button(page, "Lift"));
  await room.find("T3");
  await doubleClick(page, button(page, "Close track"));
  await room.tab("plan");
  await room.press("Release");
  await doubleClick(page, button(page, "Add a tap"));
  await room.tab("journal");
  await expect(room.section("Changes to the plan").getByRole("rowheader")).toHaveText([/Taps · BF1/, /Release/]);
  await expect(room.section("Actions").getByRole("rowheader")).toHaveText([/T3\) closed/, /T1\) reopened/, /T2/, /T1/]);
});

test("an order shows as waiting, done, refused or not confirmed", async ({ works, page }) => {
  const { gateway, zone } = await twoTrains(works, 200);
  const room = await new ControlRoom(page).open(gateway);
  await room.find("210");
  await room.press("Sign off");
  await room.confirm("Sign off");
  await expect(outcome(page, "failed")).toContainText(/Not done: Sign off · 210.*still reports/);
  await room.find(zone.id);
  await room.card.getByLabel("Limit (km/h)").fill("50");
  await room.press("Set limit");
  await expect(outcome(page, "failed").last()).toContainText("50 km/h would not apply, because this track's own is 10 km/h");

  gateway.freeze();
  await room.press("Close track");
  await room.press("Emergency stop");
  await room.confirm("Emergency stop");
  await expect(outcome(page, "waiting")).toHaveText([/Close track.*may still take effect/s, /Emergency stop.*use the radio/s]);
  await expectAccessible(page);
  gateway.thaw();
  await expect(outcome(page, "done")).toBeVisible();
  await expect(page.locator('[data-outcome="waiting"], [data-outcome="failed"]')).toHaveCount(0);

  await expect(page.locator(".control.linked")).toBeVisible();
  gateway.freeze();
  await room.press("Set rail");
  await gateway.kill();
  await expect(outcome(page, "failed")).toContainText(/Not confirmed: Set rail.*Check whether it took effect/);
});

test("a plant's broker does not bring a signed-off locomotive back at a restart", async ({ works }) => {
  const broker = await works.mosquitto();
  const gateway = await works.serve(STEELWORKS, { broker: broker.url });
  const client = await mqtt.connectAsync(broker.url);
  works.afterwards(() => client.endAsync(true));
  await client.publishAsync("yardwatch/loco/210/consist", '{"cars": 1, "mode": "towing"}', { retain: true, qos: 1 });
  const metrics = async () => (await fetch(`${gateway.url}/metrics`)).text();
  await expect.poll(metrics).toContain("yardwatch_trains 1");
  await gateway.act({ action: "sign_off", loco: "210" });
  await gateway.kill();
  await gateway.start();
  await expect.poll(metrics).toContain('accepted_total{source="loco/210"} 1');
  expect(await metrics()).toContain("yardwatch_trains 0");
});

test("a name that is in use is asked about, and one's own password has its own form", async ({ works, page }) => {
  const gateway = await works.serve(STEELWORKS);
  await gateway.act({ action: "place_torpedo", torpedo: "T9", zone: "T1", offset_m: 50 });
  const room = await new ControlRoom(page).open(gateway);
  const isAsked = async (words) => {
    await expect(page.getByRole("dialog")).toContainText(words);
    await room.confirm("Cancel");
  };
  await room.find("T2");
  await room.card.getByLabel("Torpedo").fill("T9");
  await room.press("Park");
  await isAsked("T9 is already parked on Torpedo siding 1 (T1), 50");

  await room.tab("access");
  const [devices, accounts] = ["MQTT devices", "Accounts"].map((name) => room.section(name));
  await expect(devices).toContainText("None.");
  await gateway.device("loco/210");
  await gateway.api("POST", "/api/accounts", { name: "kim", password: SUPERVISOR.password, role: "supervisor" });
  await devices.getByLabel("Name").fill("loco-210");
  await devices.getByLabel("Sources").fill("loco/211");
  await room.press("Add device");
  await isAsked("A device named loco-210 exists");
  await accounts.getByLabel("Password").fill("another password");
  await accounts.getByLabel("Name").fill("kim");
  await room.press("Save account");
  await isAsked("the role Read-only");
  await accounts.getByLabel("Name").fill(SUPERVISOR.name);
  await room.pause();
  await room.press("Save account");
  await room.isTold("That is your own account");
  expect(await gateway.api("GET", "/api/journal/records/action")).toHaveLength(1);

  await page.getByRole("link", { name: SUPERVISOR.name }).click();
  for (const [old, told] of [["not the password", "Not done"], [SUPERVISOR.password, "Done: Change password"]]) {
    await page.getByLabel("Present password").fill(old);
    for (const field of await page.getByLabel("New password").all()) await field.fill("another password");
    await room.pause();
    await room.press("Change password");
    await room.isTold(told);
  }
  await expect(page.locator(".control.linked")).toBeVisible();
  await room.tab("journal");
  await expect(room.section("Changes of access").getByRole("rowheader").first()).toHaveText("changed the password of supervisor");
  await room.open(gateway, { name: SUPERVISOR.name, password: "another password" });
  await expect(page.getByRole("link", { name: "Access" })).toBeVisible();
});

test("the consist form follows a train that reverses", async ({ works, page }) => {
  const gateway = await works.serve(STEELWORKS);
  const [zone] = readZones(STEELWORKS);
  const loco = works.loco("210", zone, zone.length / 2);
  loco.consist = { cars: 1, mode: "pushing" };
  await loco.sendJson(gateway);
  const room = await new ControlRoom(page).open(gateway);
  loco.drive(9);
  await room.find("210");
  await expect(room.fact("Consist")).toContainText("Pushing");
  // After a shorter run, the engine would not know which movement the consist was meant for.
  await expect.poll(() => loco.offset).toBeGreaterThan(zone.length / 2 + 30);
  loco.drive(0);
  await expect(room.fact("Speed")).toHaveText(/^0\.0/);
  loco.drive(-9);
  await expect(room.fact("Consist")).toContainText("Towing");
  await room.card.getByLabel("Cars").fill("2");
  await room.press("Correct consist");
  await room.isTold("2 × Loaded · Towing");
});

test("the consist form does not guess a movement that is not known", async ({ works, page }) => {
  const gateway = await works.serve(STEELWORKS);
  const loco = works.loco("210", readZones(STEELWORKS)[0], 100);
  loco.consist = null;
  await loco.sendJson(gateway);
  const room = await new ControlRoom(page).open(gateway);
  await expect(room.section("Locomotives")).toContainText("210");
  await room.find("210");
  await room.card.getByLabel("Cars").fill("2");
  await room.press("Correct consist");
  await room.isTold("Choose pushing or towing");
  await room.card.getByLabel("Movement").selectOption("towing");
  await room.press("Correct consist");
  await room.isTold("2 × Loaded · Towing");
});

test("typed orders, a yard draft and the period outlast a change of tab and a reload", async ({ works, page }) => {
  const room = await new ControlRoom(page).open(await works.serve(STEELWORKS));
  const orders = page.getByLabel("Orders (TOML)", { exact: true });
  await room.tab("plan");
  await orders.fill("# half typed");
  await room.tab("yard");
  await room.section("Yard").getByLabel("Name").fill("Renamed works");
  await room.press("Rename");
  await room.tab("journal");
  await page.getByLabel("Period").selectOption("Last 7 days");
  await room.press("Show");
  await room.tab("replay");
  await page.reload();
  await page.goBack();
  await expect(page.getByLabel("Period")).toHaveValue("week");
  await room.tab("plan");
  await expect(orders).toHaveValue("# half typed");
  await room.tab("yard");
  await room.section("Versions").getByRole("button").click();
  await expect(page.getByRole("dialog")).toContainText("Your draft has not been made live");
  await room.confirm("Cancel");
  await expect(room.section("Yard").getByLabel("Name")).toHaveValue("Renamed works");
});
