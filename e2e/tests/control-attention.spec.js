// A failure never looks like data, and what needs attention is seen and heard.

import { setTimeout as sleep } from "node:timers/promises";

import { ControlRoom, twoTrains } from "../support/control.js";
import { watch } from "../support/terminal.js";
import { STEELWORKS, expect, expectAccessible, test } from "../support/test.js";

test("with the gateway down no list says that it is empty, and each comes back by itself", async ({ works, page }) => {
  const gateway = await works.serve(STEELWORKS);
  await gateway.act({ action: "close_track", zone: "T1" });
  const room = await new ControlRoom(page).open(gateway);
  await gateway.kill();
  await expect(room.section("Alerts")).toContainText("No live data");
  for (const tab of ["plan", "handover", "replay", "reports", "stops", "yard", "access", "journal"]) {
    await room.tab(tab);
    await expect(page.locator(".not-loaded").first(), tab).toBeVisible();
    await expect(page.locator("main").getByText(/^(None\.|No plan|No alerts|Nothing has)/).locator("visible=true"), tab).toHaveCount(0);
  }
  await expectAccessible(page);
  await gateway.start();
  await expect(room.section("Actions")).toContainText("Track Torpedo siding 1 (T1) closed");
});

test("a period is read as it was typed, or refused with no figures under it", async ({ works, page }) => {
  const room = await new ControlRoom(page).open(await works.serve(STEELWORKS));
  const show = async () => (await room.pause(), room.press("Show"));
  const [shown, figures] = [page.locator(".toolbar > .hint"), page.locator(".tiles")];
  await room.tab("reports");
  for (const [typed, starts] of [["7;15;23", "07|15|23"], ["７、１５、２３", "07|15|23"], ["7.30, 15.30", "07:30|15:30"], ["0700", "07"], ["24", "00"]]) {
    await page.getByLabel("Shifts start at").fill(typed);
    await show();
    await expect(shown).toHaveText(new RegExp(`^\\S+ (${starts})[:0]+ – \\S+ (${starts})[:0]+$`));
  }
  await expect(figures).toBeVisible();
  await page.getByLabel("Shifts start at").fill("6, 2pm");
  await show();
  await expect(page.getByText('"2pm" is not a time of day')).toBeVisible();
  await expect(figures).toHaveCount(0);
  await page.getByLabel("Period").selectOption("Other dates");
  await page.getByLabel("To", { exact: true }).fill("2020-01-01T00:00");
  await show();
  await expect(page.getByText("The period must end after it begins.")).toBeVisible();
  await expect(figures).toHaveCount(0);
});

test("a replay shows nothing for a time that the journal lacks, and a refused export says why", async ({ works, page }) => {
  const { gateway } = await twoTrains(works, 200);
  await sleep(2000);
  await gateway.kill();
  await sleep(4000);
  await gateway.start();
  const { file } = await gateway.api("GET", "/api/yard");
  await gateway.api("POST", "/api/yards", { ...file, name: "Changed" });
  const [{ first }, gaps] = await Promise.all(["", "/gaps"].map((part) => gateway.api("GET", `/api/journal${part}`)));
  expect(gaps).toHaveLength(1);
  const room = await new ControlRoom(page).open(gateway);
  await room.tab("replay");
  await expect(page.locator(".marks .gap")).toHaveCount(1);
  await page.getByRole("slider").fill(String(Math.round((gaps[0].from - first) / 1000) + 2));
  await expect(page.locator(".unrecorded")).toContainText("Nothing was recorded from");
  await page.getByRole("link", { name: "Export as a log" }).click();
  await room.isTold(/Not done: Export as a log.*yard/);
  await page.goto(`${gateway.url}/control/replay#${first - 3_600_000}/210`);
  await expect(page.locator(".unrecorded")).toContainText("The journal has nothing of that time");
});

test("a failed crossing and a warning are shown on every tab, and sound", async ({ works, page }) => {
  const { gateway, drive } = await twoTrains(works, 110);
  await page.addInitScript(watch);
  const room = await new ControlRoom(page).open(gateway);
  const sounds = () => page.evaluate(() => globalThis.vibrations.map((pattern) => pattern.length / 2));
  await room.tab("journal");
  await expect(page.getByRole("button", { name: "Mute", exact: true })).toBeVisible();
  await expect(page.locator("header .summary")).toHaveText("No alerts");
  await gateway.act({ action: "restart_crossings" });
  await expect(page.locator("header .summary")).toHaveText(/^Faults: \d$/);
  await expect(page.locator(".alarms")).toContainText("Crossing Furnace-Road: Failure");
  // A fault has four notes, and the siren three.
  await expect.poll(sounds).toContain(4);
  drive(7);
  await expect.poll(sounds).toContain(3);
  await room.tab("live");
  const rows = room.section("Alerts").locator("tbody", { hasText: "Head-on" });
  for (const index of [0, 1]) {
    await room.press("Acknowledge", rows.nth(index));
    await expect(rows.nth(index)).toContainText("Acknowledged by");
    await room.pause();
  }
  const before = (await sounds()).filter((notes) => notes === 3).length;
  await sleep(4500);
  expect((await sounds()).filter((notes) => notes === 3)).toHaveLength(before);
  await room.tab("journal");
  await expect(room.section("Alerts").getByRole("rowheader", { name: "210 · Head-on with 217" })).toBeVisible();
});

/** The box around all that a canvas of the map has drawn, as shares of its size. */
function drawnArea(canvas) {
  const { width, height } = canvas;
  const { data } = canvas.getContext("2d").getImageData(0, 0, width, height);
  const box = { left: 1, right: 0, top: 1, bottom: 0, red: 0 };
  for (let pixel = 0; pixel < width * height; pixel++) {
    const [x, y] = [(pixel % width) / width, Math.floor(pixel / width) / height];
    // The scale and the compass are in that corner.
    if (data[pixel * 4 + 3] === 0 || (x < 0.3 && y > 0.82)) continue;
    Object.assign(box, { left: Math.min(box.left, x), right: Math.max(box.right, x), top: Math.min(box.top, y), bottom: y });
    box.red += Number(data[pixel * 4] > 150 && data[pixel * 4 + 1] < 60);
  }
  return box;
}

test("at 1280×800 the map fills its room, names the plants, and is never under the card", async ({ works }) => {
  const { gateway, drive } = await twoTrains(works, 110);
  const page = await (await works.context({ viewport: { width: 1280, height: 800 }, locale: "en-GB" })).newPage();
  await page.addInitScript(() => {
    const { prototype } = globalThis.CanvasRenderingContext2D;
    const fill = prototype.fillText;
    globalThis.labels = new Set();
    prototype.fillText = function (text, ...place) {
      globalThis.labels.add(text);
      fill.call(this, text, ...place);
    };
  });
  const room = await new ControlRoom(page).open(gateway);
  const map = page.getByRole("application");
  const labels = () => page.evaluate(() => [...globalThis.labels]);
  for (const view of ["map", "diagram"]) {
    await expect.poll(labels, view).toEqual(expect.arrayContaining(["Blast furnace 1", "Blast furnace 2", "Converter 1", "Torpedo siding 1–4"]));
    const { left, right, top, bottom } = await map.locator("canvas").first().evaluate(drawnArea);
    expect((right - left) * (bottom - top), view).toBeGreaterThan(0.5);
    await page.evaluate(() => globalThis.labels.clear());
    await room.press("Show as a diagram");
  }

  const isClearOfCard = async () => {
    const [card, surface] = await Promise.all([room.card, map].map((part) => part.boundingBox()));
    expect(card.x + card.width).toBeLessThanOrEqual(surface.x);
  };
  await room.find("sw43");
  await isClearOfCard();
  drive(7);
  await room.section("Alerts").locator('[data-tone="warning"] .open').first().click();
  await isClearOfCard();
  const trains = () => map.locator("canvas").last().evaluate(drawnArea);
  await expect.poll(async () => (await trains()).red).toBeGreaterThan(500);
});
