// Arrangements that several tests begin with.

import { expect } from "@playwright/test";

import { STEELWORKS, readZones } from "./yard.js";

/** @typedef {import("./test.js").Works} Works */
/** @typedef {import("./gateway.js").Gateway} Gateway */

/**
 * 210 and 217 stand `apart` metres from each other on the example works' longest zone, each with a
 * terminal on shift that shows clear, and a data channel between the two.
 *
 * @param {Works} works
 * @param {number} apart
 */
export async function twoTerminals(works, apart) {
  const gateway = await works.serve(STEELWORKS);
  const [zone] = readZones(STEELWORKS);
  const locos = [
    works.loco("210", zone, (zone.length - apart) / 2),
    works.loco("217", zone, (zone.length + apart) / 2),
  ];
  await Promise.all(locos.map((loco) => loco.sendJson(gateway)));
  const terminals = await Promise.all(locos.map((loco) => works.terminal(gateway, loco)));
  for (const terminal of terminals) {
    await terminal.startShift();
    await terminal.shows("gateway", "clear");
  }
  await expect.poll(() => peersHeard(gateway), { intervals: [250] }).toEqual(["210", "217"]);
  const approach = () => locos.forEach((loco, index) => loco.drive(index === 0 ? 9 : -9));
  const gap = () => locos[1].offset - locos[0].offset;
  return { gateway, locos, terminals, approach, gap };
}

/**
 * 210 stands on the example works' longest zone, with a terminal whose shift has not started.
 *
 * @param {Works} works
 * @param {import("@playwright/test").BrowserContextOptions} [options]
 * @param {string} [yard]
 */
export async function oneTerminal(works, options, yard = STEELWORKS) {
  const gateway = await works.serve(yard);
  const [zone] = readZones(yard);
  const loco = works.loco("210", zone, zone.length / 2);
  await loco.sendJson(gateway);
  const terminal = await works.terminal(gateway, loco, options);
  await terminal.shows("gateway", "clear");
  return { gateway, loco, terminal, page: terminal.page };
}

/**
 * @param {Gateway} gateway
 * @returns {Promise<string[]>} Every locomotive that some terminal hears over a data channel.
 */
export async function peersHeard(gateway) {
  /** @type {{ tablets: { status: { peers: string[] } }[] }} */
  const { tablets } = await gateway.api("GET", "/api/health");
  return tablets.flatMap((tablet) => tablet.status.peers).sort();
}

/**
 * @param {import("@playwright/test").Page} page
 * @returns {Promise<void>}
 */
export async function untilStoredForOffline(page) {
  const isStored = () => navigator.serviceWorker.controller?.state === "activated";
  await expect.poll(() => page.evaluate(isStored)).toBe(true);
}
