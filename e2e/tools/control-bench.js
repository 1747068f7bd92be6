// What the control room's map costs with a large fleet on a large yard.

import { existsSync } from "node:fs";
import { join } from "node:path";

import { watchShift } from "../support/control.js";
import { yardwatch } from "../support/processes.js";
import { SHARED_DATA, expect, test } from "../support/test.js";

const FRAMES = 600;

/**
 * Runs in the page. Zooming on every frame makes it draw the track and every train each time.
 *
 * @param {{ frames: number, isZooming: boolean }} work
 * @returns {Promise<void>}
 */
async function animate({ frames, isZooming }) {
  const map = document.querySelector(".map-surface");
  for (let frame = 0; frame < frames; frame++) {
    const wheel = { deltaY: frame % 20 < 10 ? -4 : 4, clientX: 560, clientY: 450 };
    if (isZooming) map?.dispatchEvent(new WheelEvent("wheel", wheel));
    await new Promise(requestAnimationFrame);
  }
}

test("the map with 200 trains", async ({ works }) => {
  const [map, yard] = [join(SHARED_DATA, "yards/cologne-gremberg.osm"), join(works.folder, "yard.toml")];
  test.skip(!existsSync(map), "needs ../shared/data");
  await yardwatch("import", map, "-o", yard);
  const room = await watchShift(works, yard, "--trains", "200", "--ordinary");
  await expect(room.section("Locomotives").locator("tbody")).toHaveCount(200, { timeout: 120_000 });
  const browser = await room.page.context().newCDPSession(room.page);
  await browser.send("Performance.enable", { timeDomain: "threadTicks" });
  const busySeconds = async () =>
    (await browser.send("Performance.getMetrics")).metrics.find(({ name }) => name === "TaskDuration")?.value ?? NaN;
  for (const isZooming of [false, true]) {
    const [busy, started] = [await busySeconds(), Date.now()];
    await room.page.evaluate(animate, { frames: FRAMES, isZooming });
    const [cost, rate] = [(((await busySeconds()) - busy) * 1000) / FRAMES, (FRAMES * 1000) / (Date.now() - started)];
    console.log(`${isZooming ? "zooming" : "still"}: ${cost.toFixed(1)} ms of the page's thread a frame, ${rate.toFixed(0)} frames/s`);
  }
});
