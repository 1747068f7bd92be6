// How many frames a second the terminal's worker searches, of a 1280×960 camera that gives 52.

import { setTimeout as sleep } from "node:timers/promises";

import { atThePit } from "../../support/pit.js";
import { test } from "../../support/test.js";

test("camera", async ({ works }) => {
  const { camera, terminal } = await atThePit(works, 30);
  await terminal.press("Calibrate camera");
  for (const range of [5, Infinity]) {
    camera.show(range);
    await sleep(6000);
    console.log(await terminal.page.locator("figcaption").innerText());
  }
});
