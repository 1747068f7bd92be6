// A yard of one track with a stop mark, and a tablet whose camera looks at its sign.

import { writeFileSync } from "node:fs";
import { join } from "node:path";

import { chromium } from "@playwright/test";

import { TABLET } from "./browser.js";
import { FakeCamera } from "./camera.js";
import { readZones } from "./yard.js";

/** Where the locomotive stands with its torpedo on the mark, and the range to the sign from there. */
export const [STAND, LAST_RANGE] = [177.5, 3];

const YARD = `format = 1
name = "Pit"
node = [{ id = "west" }, { id = "east" }]
zone = [{ id = "A", from = "west", to = "east", length_m = 400, shape = [[135, 35], [135, 35.003605]] }]
stop = [{ id = "pit", name = "Ladle pit", zone = "A", offset_m = 200, toward = "east", signs_m = [12] }]
`;

/**
 * Locomotive 210 stands `run` metres out with a torpedo to push, and its shift has begun.
 *
 * @param {import("./test.js").Works} works
 * @param {number} run
 * @returns {Promise<{ camera: FakeCamera, gateway: import("./gateway.js").Gateway, loco: import("./loco.js").Loco, mqtt: import("mqtt").MqttClient, terminal: import("./terminal.js").Terminal }>}
 */
export async function atThePit(works, run) {
  const camera = new FakeCamera(join(works.folder, "camera.y4m"));
  const browser = await chromium.launch(camera.launch);
  works.browser = browser;
  works.afterwards(() => browser.close().then(() => camera.close()));
  const yard = join(works.folder, "pit.toml");
  writeFileSync(yard, YARD);
  const gateway = await works.serve(yard);
  const loco = works.loco("210", readZones(yard)[0], STAND - run);
  loco.consist = { cars: 1, mode: "pushing" };
  const mqtt = await loco.sendJson(gateway);
  const terminal = await works.terminal(gateway, loco, TABLET);
  await terminal.startShift();
  return { camera, gateway, loco, mqtt, terminal };
}
