// People on the ground, with phones.

import { ControlRoom } from "../support/control.js";
import { peersHeard } from "../support/scenes.js";
import { expect, expectAccessible, readZones, test } from "../support/test.js";
import { PHONE, walker } from "../support/walker.js";
import { writeParallelTracks } from "../support/yard.js";

const heading = (terminal) => terminal.page.getByRole("heading", { level: 2 });

/** 210 stands at 400 on the northern of two tracks, with a tablet. */
async function oneTrain(works, options) {
  const yard = writeParallelTracks(works.folder, ["Slag road", "Pit road"]);
  const gateway = await works.serve(yard);
  const [zone] = readZones(yard);
  const loco = works.loco("210", zone, 400);
  await loco.sendJson(gateway);
  return { gateway, zone, loco, tablet: await works.terminal(gateway, loco, options) };
}

test("a phone and a tablet through a work site, going between and a killed gateway", async ({ works, page }) => {
  test.setTimeout(180_000);
  const { gateway, zone, loco, tablet } = await oneTrain(works);
  const { phone, stand } = await walker(works, gateway, "sato", zone);
  stand(480, 14);
  for (const terminal of [tablet, phone]) {
    await terminal.startShift();
    await terminal.shows("gateway", "clear");
  }
  await expectAccessible(phone.page);
  await page.setViewportSize({ width: 1440, height: 860 });
  const room = await new ControlRoom(page).open(gateway);
  await expect(room.section("People")).toContainText("Clear of the track");

  await test.step("a site is asked for on the phone, granted, warned of and handed back", async () => {
    await phone.press("Work site");
    const map = await phone.page.locator(".site svg").boundingBox();
    const tops = (paths) => paths.map((it) => it.getBoundingClientRect()).filter((it) => it.width > 300).map((it) => it.top);
    const north = Math.min(...(await phone.page.locator(".site svg path").evaluateAll(tops)));
    for (const east of [-60, 60]) await phone.page.touchscreen.tap(map.x + map.width / 2 + east, north);
    await expect(phone.page.getByRole("status")).toHaveText(/Slag road, \d+ m/);
    await phone.page.getByLabel("Work", { exact: true }).fill("<b>Tamping</b>");
    await phone.press("Ask");
    await expect(phone.page.getByText("Not granted yet: <b>Tamping</b>")).toBeVisible();
    await room.press("Grant");
    await expect(phone.page.getByText("Site granted")).toBeVisible();

    loco.drive(10);
    await tablet.shows("gateway", "warning");
    await expect(heading(tablet)).toContainText("Work site of sato");
    loco.drive(0);
    expect(loco.offset + 7.5).toBeLessThan(460);
    await phone.press("Hand back");
    await phone.press("Tap again");
    await expect(room.section("Work sites")).toBeHidden();
    await tablet.shows("gateway", "clear");
  });

  await test.step("going between holds the train", async () => {
    await phone.press("My train");
    await phone.press("Beside 210");
    await phone.press("Going between");
    await expect(phone.page.getByText("210 is held")).toBeVisible();
    await expect(heading(tablet)).toContainText("Do not move: sato is at the train");
    await expect(room.section("People")).toContainText("Between the vehicles of 210");
  });

  await test.step("with the gateway killed, a movement warns both and the phone releases the train", async () => {
    await expect.poll(() => peersHeard(gateway)).toContain("210");
    await page.close();
    await gateway.kill();
    await tablet.shows("peers", "advisory");
    loco.drive(-6);
    for (const terminal of [tablet, phone]) await terminal.shows("peers", "warning");
    await phone.press("I am clear");
    await phone.press("Tap again to release");
    await tablet.shows("peers", "clear");
    await phone.press("My train");
    await phone.press("No train");
  });

  await test.step("and the phone warns by itself of a train that comes", async () => {
    const [mark, before] = [loco.offset - 75, (await phone.vibrations()).length];
    stand(mark, 0);
    await phone.shows("peers", "warning");
    expect((loco.offset - 7.5 - mark) / (6 / 3.6)).toBeGreaterThan(15);
    await expect(phone.page.getByText("210 from the east")).toBeVisible();
    expect((await phone.vibrations()).length).toBeGreaterThan(before);
    await expectAccessible(phone.page);
    await expect(heading(tablet)).toContainText("sato is on the track");
  });
});

test("a phone with no link says so, and its person stays on the track for the supervisor", async ({ works, page }) => {
  const yard = writeParallelTracks(works.folder, ["Slag road"]);
  const gateway = await works.serve(yard);
  const { phone, stand } = await walker(works, gateway, "sato", readZones(yard)[0]);
  stand(480, 0);
  await phone.startShift();
  await phone.shows("gateway", "clear");
  const before = (await phone.vibrations()).length;
  gateway.freeze();
  await phone.shows("alone", "unknown");
  await expect(phone.page.getByText("Not protected. No link.")).toBeVisible();
  expect((await phone.vibrations()).length).toBeGreaterThan(before);
  await phone.page.close();
  gateway.thaw();

  await page.setViewportSize({ width: 1440, height: 860 });
  const room = await new ControlRoom(page).open(gateway);
  await expect(page.getByText("sato has fallen silent on the track").first()).toBeVisible({ timeout: 30_000 });
  await room.press("Sign off", room.section("People"));
  await room.confirm("Sign off");
  await expect(room.section("People")).toBeHidden();
});

test("a driver who walks with the terminal is a person, and the train stays where it is", async ({ works, page }) => {
  const { gateway, loco, tablet } = await oneTrain(works, PHONE);
  await tablet.press("I walk with this terminal");
  await expect(tablet.page.getByRole("button", { name: "I walk with this terminal" })).toHaveAttribute("aria-pressed", "true");
  await tablet.startShift();
  const room = await new ControlRoom(page).open(gateway);
  await expect(room.section("People")).toContainText("driver-210");
  await tablet.shows("gateway", "advisory");
  await tablet.press("I ride");
  await tablet.shows("gateway", "clear");

  await loco.fallSilent();
  const driver = works.loco("driver", loco.zone, 440);
  await driver.carry(tablet.page.context());
  await expect(tablet.page.getByText(/position/i).first()).toBeVisible();
  await expect.poll(async () => (await gateway.api("GET", "/api/trains"))[0].position).toBe("stale");
  expect((await gateway.api("GET", "/api/trains"))[0].offset_m).toBeCloseTo(400, -1);
});
