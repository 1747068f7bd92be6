// How many frames a second the terminal's worker searches, of a 1280×960 camera that gives 52.

import { setTimeout as sleep } from "node:timers/promises";

import { atThePit } from "../../support/pit.js";
import { expect, test } from "../../support/test.js";

/** The terminal shows the mean over this long. */
const MEAN_OVER_MS = 2000;

test("camera", async ({ works }) => {
  const { camera, terminal } = await atThePit(works, 30);
  const caption = terminal.page.locator("figcaption");
  await terminal.press("Calibrate camera");
  for (const things of [0, 30]) {
    camera.clutter(things);
    for (const [range, what] of /** @type {const} */ ([[5, "tracking a sign"], [Infinity, "no sign, so every frame in full"]])) {
      camera.show(range);
      await sleep(MEAN_OVER_MS + 1000);
      await expect(caption).toContainText(range === Infinity ? /No sign/ : /row/);
      const rates = [];
      for (const wait of [0, MEAN_OVER_MS]) {
        await sleep(wait);
        rates.push(/([\d.]+) frames/.exec(await caption.innerText())?.[1]);
      }
      console.log(`camera, ${things} green things in view, ${what}: ${rates.join(" and ")} frames/s`);
    }
  }
});
