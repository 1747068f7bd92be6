// The gateway dies, freezes and comes back.

import { cutPlantNetwork } from "../support/processes.js";
import { oneTerminal, peersHeard, twoTerminals, untilStoredForOffline } from "../support/scenes.js";
import { expect, test } from "../support/test.js";

/** Two light engines at 9 km/h need 48 m, antenna to antenna, if both drivers take 4 s to react. */
const IN_TIME_M = 60;

test("with the gateway killed, peers find a new conflict by their own geolocation", async ({ works }) => {
  const { gateway, locos, terminals, approach, gap } = await twoTerminals(works, 160);
  await gateway.kill();
  for (const terminal of terminals) await terminal.shows("peers", "clear");

  approach();
  for (const terminal of terminals) await terminal.shows("peers", "warning");
  expect(gap()).toBeGreaterThan(IN_TIME_M);
  await expect(terminals[0].page.getByRole("heading", { level: 2 })).toContainText("Head-on with 217");
  const warned = Date.now();
  await terminals[0].press("Acknowledge");

  await test.step("the return leaves no gap in the warning", async () => {
    await gateway.start();
    for (const terminal of terminals) await terminal.shows("gateway", "warning");
    expect(await terminals[0].levels(warned)).toEqual(["warning"]);
    await expect(terminals[0].page.getByRole("button", { name: "Acknowledged" })).toBeVisible();
    locos.forEach((loco) => loco.drive(0));
  });

  await test.step("what happened offline is in the journal, once", async () => {
    const records = () => gateway.api("GET", "/api/journal/records/offline");
    const name = ({ body: { alert, acknowledged } }) =>
      alert ? `${alert.loco} ${alert.level}` : `${acknowledged.alert.loco} acknowledged`;
    const expected = expect.arrayContaining(["210 warning", "210 acknowledged", "217 warning"]);
    await expect.poll(async () => (await records()).map(name)).toEqual(expected);
    const texts = (await records()).map((record) => JSON.stringify(record));
    expect(texts).toEqual([...new Set(texts)]);
  });

  await test.step("an emergency stop call needs no gateway", async () => {
    await gateway.kill();
    await terminals[1].press("Emergency stop");
    await terminals[1].press("Tap again to stop all nearby");
    await expect(terminals[0].page.getByRole("heading", { level: 2 })).toHaveText("Emergency stop called by 217");
  });
});

test("with its peer cut off too, a terminal warns of the train last seen coming", async ({ works }) => {
  const { gateway, terminals, approach, gap } = await twoTerminals(works, 165);
  const [terminal] = terminals;
  approach();
  await terminal.shows("gateway", "advisory");
  works.afterwards(await cutPlantNetwork());
  await gateway.kill();
  const lost = Date.now();

  await terminal.shows("alone", "warning");
  expect(gap()).toBeGreaterThan(IN_TIME_M);
  await expect(terminal.page.getByRole("heading", { level: 2 })).toContainText("Head-on with 217");
  await expect(terminal.page.getByText(/Alone: no gateway for 0:\d\d\. Not seen: 217\./)).toBeVisible();
  expect(await terminal.levels(lost)).toEqual(["advisory", "warning"]);
});

test("a frozen gateway is noticed, a reload needs none, and a restart mends everything", async ({ works }) => {
  const { gateway, terminals } = await twoTerminals(works, 200);
  const [terminal, other] = terminals;
  await untilStoredForOffline(terminal.page);
  gateway.freeze();
  await terminal.shows("peers", "clear");

  await terminal.page.reload();
  await expect(terminal.page.getByText("Not seen: 217")).toBeVisible();
  await expect(terminal.page.getByRole("status")).toHaveText("Not every train is seen");
  expect(await terminal.levels(0)).toEqual(["unknown"]);
  await other.shows("alone", "unknown");

  await gateway.kill();
  await gateway.start();
  for (const each of terminals) await each.shows("gateway", "clear");
  await expect.poll(() => peersHeard(gateway)).toEqual(["210", "217"]);
});

test("a consist set with no gateway reaches it on its return", async ({ works }) => {
  const { gateway, terminal, page } = await oneTerminal(works);
  await terminal.startShift();
  await gateway.kill();
  await terminal.press(/^Consist/);
  await page.locator(".car.add").first().click();
  await terminal.press("Done");
  await expect(page.locator(".button.consist")).toContainText("210/1");

  await gateway.start();
  const elsewhere = await works.context();
  await gateway.logIn(elsewhere);
  const onlooker = await elsewhere.newPage();
  await onlooker.goto(page.url());
  await expect(onlooker.getByText("Watching only")).toBeVisible();
  await expect(onlooker.locator(".button.consist")).toContainText("210/1");
});
