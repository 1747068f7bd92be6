// What a driver is shown while an alert is held, on the way to a mark, and with no alert at all.

import { setTimeout as sleep } from "node:timers/promises";

import mqtt from "mqtt";

import { oneTerminal } from "../support/scenes.js";
import { STEELWORKS, expect, expectAccessible, test } from "../support/test.js";
import { readRoute } from "../support/yard.js";

/** Parks a torpedo with `gap` metres of clear track before the light engine. */
async function parkAhead({ gateway, loco }, gap) {
  const nearEnd = loco.offset + 7.5 + gap;
  await gateway.act({ action: "place_torpedo", torpedo: "T9", zone: loco.zone.id, offset_m: nearEnd + 15 });
  return () => nearEnd - loco.offset - 7.5;
}

const ticks = async (terminal) => (await terminal.vibrations()).filter(([length]) => length < 100).length;

test("a held warning shows the present distance, and gives way to the coupling countdown", async ({ works }) => {
  const scene = await oneTerminal(works);
  const { loco, terminal, page } = scene;
  const gap = await parkAhead(scene, 46);
  await terminal.startShift();
  loco.drive(6);
  await terminal.shows("gateway", "warning");
  loco.drive(0);
  await terminal.shows("gateway", "clear");
  loco.drive(5);
  await terminal.shows("gateway", "warning");
  await sleep(3000);
  loco.drive(3);
  const distance = page.locator(".alert h2 b, .calm:visible .coupling b");
  while (gap() > 20) {
    const shown = parseInt((await distance.allInnerTexts())[0]);
    if (!Number.isNaN(shown)) expect(Math.abs(shown - gap())).toBeLessThan(3);
    await sleep(300);
  }
  await expect(page.locator(".coupling")).toBeVisible({ timeout: 2000 });
});

test("the countdown ticks after an advisory has been acknowledged", async ({ works }) => {
  const scene = await oneTerminal(works);
  const { loco, terminal } = scene;
  const gap = await parkAhead(scene, 60);
  await terminal.startShift();
  loco.drive(5);
  await terminal.shows("gateway", "advisory");
  await terminal.press("Acknowledge");
  await expect.poll(gap, { intervals: [100] }).toBeLessThan(46);
  loco.drive(3);
  await expect.poll(() => ticks(terminal)).toBeGreaterThan(1);
});

/** 210 pushes a torpedo toward the example's first furnace at 9 km/h, and brakes as `notch` says. */
async function toTheFurnace(works, notch) {
  const [STAND, FULL_BRAKE, DELAY_MS] = [72.9 + 22.5, 0.43, 1600];
  const gateway = await works.serve(STEELWORKS);
  const loco = works.loco("210", readRoute(STEELWORKS, "BF1A-in", "BF1A"), 35);
  loco.consist = { cars: 1, mode: "pushing" };
  await loco.sendJson(gateway);
  const terminal = await works.terminal(gateway, loco);
  await terminal.startShift();
  await terminal.shows("gateway", "clear");
  const [start, orders, demands] = [Date.now(), [], []];
  for (let [speed, last] = [2.5, start]; speed > 0 && loco.offset < STAND + 10; await sleep(50)) {
    const [order = ""] = await terminal.page.locator(".stopping .order").allTextContents();
    const [now, kind] = [Date.now(), order.replace(/in \d+ m/, "in")];
    if (kind !== orders.at(-1)?.kind) orders.push({ kind, at: now });
    demands.push({ at: now, notch: await notch(order, terminal) });
    const applied = demands.findLast(({ at }) => at <= now - DELAY_MS)?.notch ?? 0;
    const drag = demands.some((demand) => demand.notch > 0) ? 0.02 : 0;
    [speed, last] = [Math.max(0, speed - (((FULL_BRAKE * applied) / 5 + drag) * (now - last)) / 1000), now];
    loco.drive(speed * 3.6);
  }
  const recorded = await gateway.api("GET", "/api/journal/alerts");
  return { levels: await terminal.levels(start), recorded, orders, pastMark: loco.offset - STAND };
}

test("a driver who follows the stop card gets no alert, and steady orders", async ({ works }) => {
  const follow = (order) => (order.startsWith("Full") ? 5 : Number(/^Brake (\d)/.exec(order)?.[1] ?? 0));
  const { levels, recorded, orders, pastMark } = await toTheFurnace(works, follow);
  expect([levels, recorded]).toEqual([["clear"], []]);
  expect(Math.abs(pastMark)).toBeLessThan(3);
  const seconds = (orders.at(-1).at - orders[1].at) / 1000;
  expect(orders.length).toBeGreaterThan(3);
  expect(orders.length).toBeLessThan(seconds + 3);
});

test("a driver who leaves the curve is warned in time for the buffer", async ({ works }) => {
  const whenWarned = async (_, terminal) => ((await terminal.levels(0)).includes("warning") ? 5 : 0);
  const { levels, pastMark } = await toTheFurnace(works, whenWarned);
  expect(levels).toContain("warning");
  expect(pastMark).toBeLessThan(10);
});

test("the calm view tells what lies ahead, and a warning is spoken", async ({ works }) => {
  const gateway = await works.serve(STEELWORKS);
  const loco = works.loco("210", readRoute(STEELWORKS, "F1-1", "F1-2", "BF1A-in"), 10);
  loco.consist = { cars: 1, mode: "pushing" };
  await loco.sendJson(gateway);
  const terminal = await works.terminal(gateway, loco);
  const { page } = terminal;
  await page.evaluate(() => {
    globalThis.spoken = [];
    globalThis.speechSynthesis.speak = ({ text }) => globalThis.spoken.push(text);
  });
  await terminal.startShift("Ito");
  await gateway.act({ action: "place_torpedo", torpedo: "T9", zone: "BF1A-in", offset_m: 55 });
  loco.drive(6);
  const tile = (title) => page.locator(".outlook > div", { hasText: title });
  await expect(tile("Next switch")).toContainText(/\d+ m\s*Look/);
  await expect(tile("Ahead")).toContainText(/1\d\d m\s*Cars T9/);
  await expect(tile("Stops in")).toContainText(/1\d m/);
  await expect(page.getByRole("img", { name: "Limit 10 km/h" })).toBeVisible();
  const [cars, engine] = await Promise.all([".cars", ".own"].map((part) => page.locator(`.ahead ${part}`).boundingBox()));
  expect(cars.y).toBeLessThan(engine.y - engine.height);

  const { url, ...login } = await gateway.device("switch/+");
  const points = await mqtt.connectAsync(url, login);
  works.afterwards(() => points.endAsync(true));
  await points.publishAsync("yardwatch/switch/sw43", JSON.stringify({ set: ["F1-1", "F1-2"] }));
  await expect(tile("Next switch")).toContainText(/Left|Right/);
  await expectAccessible(page);

  await gateway.act({ action: "emergency_stop", near: null });
  await expect.poll(() => page.evaluate(() => globalThis.spoken)).toEqual(["Brake now. Emergency stop."]);
});
