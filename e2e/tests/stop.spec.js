// An approach through Chromium's fake camera, from calibration to the control room.

import { setTimeout as sleep } from "node:timers/promises";

import { FakeCamera } from "../support/camera.js";
import { LAST_RANGE, STAND, atThePit } from "../support/pit.js";
import { expect, expectAccessible, test } from "../support/test.js";

const [SPEED, BRAKING] = [1.8, 0.2];
/** GNSS puts the train this much too far on, so only the camera can give the true result. */
const GNSS_ERROR = 0.7;
const SHORT = 0.08;

async function calibrate({ camera, terminal }) {
  const { page } = terminal;
  await terminal.press("Calibrate camera");
  for (const range of [3, 6, 15]) {
    camera.show(range);
    const row = async () => Number(/row ([\d.]+)/.exec(await page.locator("figcaption").innerText())?.[1]);
    await expect.poll(row).toBeCloseTo(FakeCamera.row(range), 0);
    await expect(page.getByRole("button", { name: "Save" })).toBeDisabled();
    await page.getByLabel("Range (m)").fill(String(range));
    await terminal.press("Record");
  }
  await expectAccessible(page);
  await terminal.press("Save");
  camera.show(Infinity);
}

/** Runs in and stands SHORT of the mark, reporting until `signal` says otherwise. */
async function approach({ camera, loco, mqtt }, signal) {
  while (!signal.aborted) {
    const toGo = STAND + GNSS_ERROR - loco.offset;
    const left = toGo - SHORT;
    const speed = left < 0.005 ? 0 : Math.min(SPEED, Math.sqrt(2 * BRAKING * left));
    loco.drive(speed * 3.6);
    camera.show(LAST_RANGE + Math.max(toGo, SHORT));
    const demand_ms2 = speed < SPEED ? BRAKING : 0;
    const motion = { time: new Date().toISOString(), speed_kmh: speed * 3.6 * 1.01, demand_ms2 };
    mqtt.publish("yardwatch/loco/210/motion", JSON.stringify(motion));
    await sleep(80);
  }
}

async function setOff(works) {
  const pit = await atThePit(works, 32);
  await calibrate(pit);
  const ended = new AbortController();
  const running = approach(pit, ended.signal);
  works.afterwards(() => (ended.abort(), running));
  const card = pit.terminal.page.locator(".stopping");
  await expect(card).toContainText("Ladle pit");
  return { ...pit, card };
}

async function expectResult(card) {
  await expect(card).toHaveAttribute("data-stop", "on-mark", { timeout: 60_000 });
  await expect(card).toContainText(/0\.(0[4-9]|1[0-2]) m short\s*±0\.0\d m/);
}

test("the camera guides a torpedo onto its mark, and a warning takes the screen", async ({ works }) => {
  const { card, gateway, terminal } = await setOff(works);
  await expect(card).toContainText(/Brake in \d+ m/);
  await expect(card).toContainText("sign in view");
  await expectResult(card);
  await expectAccessible(terminal.page);
  const beeps = (await terminal.vibrations()).filter(([length]) => length < 100);
  expect(beeps.length).toBeGreaterThan(8);

  const control = await works.context();
  await gateway.logIn(control);
  const room = await control.newPage();
  await room.goto(`${gateway.url}/control/stops`);
  await expect(room.getByRole("img", { name: "Past the mark (m)" })).toBeVisible();

  await gateway.api("POST", "/api/actions", { action: "emergency_stop", near: null });
  await terminal.shows("gateway", "warning");
  await expect(card).toBeHidden();
});

test("with no gateway it carries on, and reports the stop afterwards", async ({ works }) => {
  const { card, gateway } = await setOff(works);
  await gateway.kill();
  await expectResult(card);

  await gateway.start();
  const error = async () => (await gateway.api("GET", "/api/stops"))[0]?.arrivals.at(-1)?.error_m;
  await expect.poll(error).toBeCloseTo(-SHORT, 1);
});
