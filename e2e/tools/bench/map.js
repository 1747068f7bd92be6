// What the control room's map costs with a large fleet on a large yard.

import { existsSync } from "node:fs";
import { join } from "node:path";

import { watchShift } from "../../support/control.js";
import { yardwatch } from "../../support/processes.js";
import { SHARED_DATA, expect, test } from "../../support/test.js";

const FRAMES = 300;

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
  const spent = async () => {
    const { metrics } = await browser.send("Performance.getMetrics");
    return ["TaskDuration", "ScriptDuration"].map((wanted) => metrics.find(({ name }) => name === wanted)?.value ?? NaN);
  };
  for (const isZooming of [false, true]) {
    const [before, started] = [await spent(), Date.now()];
    await room.page.evaluate(animate, { frames: FRAMES, isZooming });
    const rate = ((FRAMES * 1000) / (Date.now() - started)).toFixed(0);
    const [all, script] = (await spent()).map((seconds, index) => (((seconds - before[index]) * 1000) / FRAMES).toFixed(1));
    const view = isZooming ? "zooming" : "still";
    console.log(`map, 200 trains, ${view}: ${rate} frames/s; a frame takes ${all} ms of the page's thread, ${script} ms of it script`);
  }
});
