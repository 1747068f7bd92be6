// What the screens say when an input cannot be trusted.

import { ControlRoom } from "../support/control.js";
import { oneTerminal } from "../support/scenes.js";
import { STEELWORKS, expect, expectAccessible, readZones, test } from "../support/test.js";
import { writeParallelTracks } from "../support/yard.js";

test("a tablet whose clock is fast keeps its own position with no gateway", async ({ works }) => {
  const { gateway, terminal, page } = await oneTerminal(works);
  await page.addInitScript(() => {
    const now = Date.now;
    Date.now = () => now() + 6000;
  });
  await page.reload();
  await terminal.startShift();
  await terminal.shows("gateway", "clear");
  await gateway.kill();
  await expect(page.getByText(/no gateway for 0:1\d/)).toBeVisible();
  await expect(page.getByRole("status")).toHaveText("Not every train is seen");
});

test("a Wi-Fi position is never clear", async ({ works }) => {
  const { loco, terminal, page } = await oneTerminal(works);
  await terminal.startShift();
  await loco.fallSilent();
  const { lat, lon } = loco.fix();
  for (let second = 0; second < 10; second++) {
    await page.context().setGeolocation({ latitude: lat + second * 1e-6, longitude: lon, accuracy: 2000 });
    await page.waitForTimeout(1000);
  }
  expect((await terminal.history()).at(-1).level).toBe("unknown");
  await expect(page.getByRole("status")).toHaveText("Own position unknown");
  await expect(page.locator(".whereabouts")).toHaveText("");
});

test("a consist that is not possible is told to its driver and to the supervisor", async ({ works, page }) => {
  const gateway = await works.serve(STEELWORKS);
  const [zone] = readZones(STEELWORKS);
  const loco = works.loco("210", zone, zone.length / 2);
  loco.consist = { cars: 100, mode: "towing" };
  await loco.sendJson(gateway);
  const terminal = await works.terminal(gateway, loco);
  await terminal.startShift();
  await expect(terminal.page.getByRole("status")).toHaveText("Check the consist");
  await terminal.shows("gateway", "unknown");

  const room = await new ControlRoom(page).open(gateway);
  await expect(room.section("Locomotives").locator('[data-tone="fault"]')).toContainText("Ask the driver");
  await room.tab("reports");
  await expect(page.getByRole("alert")).toContainText("Locomotive 210: The consist is not possible");
  await expectAccessible(page);
  const metrics = async () => (await fetch(`${gateway.url}/metrics`)).text();
  await expect.poll(metrics).toContain('yardwatch_faulty_input{loco="210",input="consist"} 1');
  expect((await gateway.api("GET", "/api/health")).faulty_inputs).toEqual([{ loco: "210", input: "consist" }]);

  await terminal.press(/^Consist/);
  await terminal.press("Confirm");
  await terminal.shows("gateway", "clear");
  await expect(page.getByRole("alert")).toHaveText("");
  await expect.poll(() => gateway.log.match(/faulty input|no longer faulty/g)).toEqual(["faulty input", "no longer faulty"]);
  expect(await metrics()).not.toContain('input="consist"');
});

test("an absurd speed is set aside, and the supervisor is told", async ({ works, page }) => {
  const { gateway, loco, terminal } = await oneTerminal(works);
  await new ControlRoom(page).open(gateway);
  const since = Date.now();
  loco.overrides = { speed_kmh: 1700 };
  await expect(page.getByRole("alert")).toContainText("Locomotive 210: The receiver's speed is set aside");
  expect(await terminal.levels(since)).toEqual(["clear"]);
});

test("a train that is unlikely to be on the track is a quiet banner", async ({ works, page }) => {
  const yard = writeParallelTracks(works.folder, ["North line", "South line"]);
  const gateway = await works.serve(yard);
  const [north, south] = readZones(yard);
  const [own, other] = [works.loco("210", north, 400), works.loco("217", south, 520)];
  other.overrides = { accuracy_m: 0.55 };
  await Promise.all([own, other].map((loco) => loco.sendJson(gateway)));
  const terminal = await works.terminal(gateway, own);
  await terminal.startShift();
  await terminal.shows("gateway", "clear");
  const room = await new ControlRoom(page).open(gateway);
  const sounds = (await terminal.vibrations()).length;

  own.drive(9);
  await terminal.shows("gateway", "advisory");
  await expect(terminal.page.locator(".banner")).toContainText("217 may be on your track");
  const row = room.section("Alerts").locator('[data-tone="unlikely"]', { hasText: "210 · Too close to 217" });
  await expect(row).toContainText("Quiet advisory");
  await expectAccessible(page);
  await expect(terminal.page.locator(".speed")).toBeVisible();
  expect(await terminal.vibrations()).toHaveLength(sounds);
});
