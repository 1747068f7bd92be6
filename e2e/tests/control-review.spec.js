// After a near miss: the explanation, the replay, the export and the report.

import { readFile } from "node:fs/promises";

import { ControlRoom, twoTrains } from "../support/control.js";
import { yardwatch } from "../support/processes.js";
import { STEELWORKS, expect, test } from "../support/test.js";

async function download(page, link) {
  const [file] = await Promise.all([page.waitForEvent("download"), link.click()]);
  return file.path();
}

test("a warning is explained, acknowledged, replayed, exported and reported", async ({ works, page }) => {
  const { gateway, zone, drive } = await twoTrains(works, 110);
  const room = await new ControlRoom(page).open(gateway);
  drive(7);
  const warning = (section) => room.section(section).locator('[data-tone="warning"]', { hasText: "210 · Head-on with 217" });
  await room.press("Acknowledge", warning("Alerts"));
  await expect(warning("Alerts")).toContainText("Acknowledged by supervisor");
  await warning("Alerts").getByRole("button").click();
  drive(0);
  const figures = (await room.card.locator("dd").allInnerTexts()).slice(1, 6);
  const [distance, pushed, braking, error, margin] = figures.map((text) => parseInt(text.replace("−", "-")));
  expect(Math.abs(distance - pushed - braking - error - margin)).toBeLessThanOrEqual(2);

  await room.press("Replay", room.card);
  await expect(page.getByRole("button", { name: "Pause" })).toBeVisible();
  await page.locator(".transport").getByRole("combobox").selectOption("5×");
  await expect(warning("Alerts at this moment")).toBeVisible();
  await expect(page.getByRole("button", { name: "Play", exact: true })).toBeVisible();
  await page.getByRole("slider").press("Home");
  await expect(room.section("Alerts at this moment")).toContainText("No alerts.");

  const log = await download(page, page.getByRole("link", { name: "Export as a log" }));
  const yard = await download(page, page.getByRole("link", { name: "Yard file" }));
  const changes = (await yardwatch("replay", yard, log, "--json")).trim().split("\n").map((line) => JSON.parse(line));
  const recorded = (await gateway.api("GET", "/api/journal/records/alert")).reverse();
  const replayed = changes.filter(({ loco }) => loco).map(({ time, loco, level }) => [Date.parse(time), loco, level]);
  expect(replayed.length).toBeGreaterThan(1);
  expect(replayed).toEqual(recorded.slice(0, replayed.length).map(({ body }) => [body.time, body.loco, body.level]));

  await room.tab("reports");
  await page.getByLabel("Period").selectOption("Last 24 hours");
  await room.press("Show");
  await expect(room.section("Alerts per driver").getByRole("listitem")).toHaveCount(2);
  await expect(room.section("Closest approaches")).toContainText(/Head-on.*Warning/);
  await expect(room.section("Where conflicts cluster").getByRole("rowheader").first()).toBeVisible();
  const sirens = await gateway.api("GET", "/api/reports/sirens");
  expect(sirens.by_kind).toContainEqual(expect.objectContaining({ name: "head_on", sirens: 2 }));
  await expect(room.section("Sirens by kind")).toContainText(/Head-on[\d.]+\/h \(2\)/);
  await expect(room.section("Sirens by place")).toContainText(`(${zone.id})`);
  await expect(room.section("What equipment would save").getByRole("rowheader")).toHaveText(["Better fixes", "Switch reports", "Both"]);
  expect(await readFile(await download(page, room.section("Sirens by cause").getByRole("link")), "utf8")).toContain("kind,head_on,2,");
  const csv = await readFile(await download(page, room.section("Alerts per driver").getByRole("link")), "utf8");
  expect(csv).toMatch(/^\ufeffdriver,locos,duty_s,alerts,warnings.*\n,21[07],/);
});

test("a replay runs at 60 times the speed of the day", async ({ works, page }) => {
  const gateway = await works.serve(STEELWORKS);
  const room = await new ControlRoom(page).open(gateway);
  const recorded = ({ first, last }) => last - first;
  await expect.poll(async () => recorded(await gateway.api("GET", "/api/journal"))).toBeGreaterThan(8000);
  // The page's clock moves only when it is told to, so a busy machine changes nothing.
  // Playwright's own fake clock could not cancel the timers that the page has already set.
  const setClock = (time) => page.evaluate((time) => void (Date.now = () => time), time);
  const start = Date.now();
  await setClock(start);
  await room.tab("replay");
  await expect(page.getByRole("link", { name: "Yard file" })).toHaveAttribute("href", /yards\/[\w-]+\//);
  await page.locator(".transport").getByRole("combobox").selectOption("60×");

  await room.press("Play");
  await expect(page.getByRole("slider")).toHaveValue("0");
  // Time that passes while the player is still seeking is not played.
  let steps = 0;
  await expect(async () => {
    await setClock(start + 110 * ++steps);
    await expect(page.getByRole("slider")).not.toHaveValue("0", { timeout: 5000 });
  }).toPass();
  await expect(page.getByRole("slider")).toHaveValue("6");
});
