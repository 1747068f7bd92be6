// The control room, as a test works it.

import { spawn } from "node:child_process";
import { setTimeout as sleep } from "node:timers/promises";

import { expect } from "@playwright/test";

import { BINARY, kill } from "./processes.js";
import { STEELWORKS, readZones } from "./yard.js";

/** @typedef {import("@playwright/test").Locator} Locator */

export class ControlRoom {
  /** @param {import("@playwright/test").Page} page */
  constructor(page) {
    this.page = page;
    this.card = page.locator(".details");
  }

  /**
   * @param {import("./gateway.js").Gateway} gateway
   * @param {{ name: string, password: string }} [account]
   * @returns {Promise<this>}
   */
  async open(gateway, account) {
    await gateway.logIn(this.page.context(), account);
    await this.page.goto(`${gateway.url}/control`);
    await expect(this.page.locator(".control.linked")).toBeVisible();
    return this;
  }

  /**
   * @param {string} slug
   * @returns {Promise<void>}
   */
  async tab(slug) {
    await this.page.locator(`nav a[href="/control/${slug}"]`).click();
  }

  /**
   * @param {string} name
   * @returns {Locator}
   */
  section(name) {
    return this.page.getByRole("region", { name, exact: true });
  }

  /**
   * Selects the thing with this name on the map.
   *
   * @param {string} name
   * @returns {Promise<void>}
   */
  async find(name) {
    await this.page.getByRole("searchbox").fill(name);
    await this.page.getByRole("searchbox").press("Enter");
    await expect(this.card.getByRole("heading")).toContainText(name);
  }

  /**
   * @param {string} name
   * @param {Locator} [within]
   * @returns {Promise<void>}
   */
  async press(name, within = this.page.locator("body")) {
    await within.getByRole("button", { name, exact: true }).first().click();
  }

  /**
   * @param {string} name
   * @returns {Promise<void>}
   */
  confirm(name) {
    return this.press(name, this.page.getByRole("dialog"));
  }

  /**
   * @param {string | RegExp} words
   * @returns {Promise<void>}
   */
  isTold(words) {
    return expect(this.page.locator("main > .outcome")).toContainText(words);
  }

  /**
   * Waits until a second click in the same place no longer counts as part of a double click.
   *
   * @returns {Promise<void>}
   */
  pause() {
    return sleep(550);
  }

  /**
   * One value on the card of what is selected.
   *
   * @param {string} name
   * @returns {Locator}
   */
  fact(name) {
    return this.card.locator("dl > div", { has: this.page.getByText(name, { exact: true }) }).locator("dd");
  }
}

/**
 * 210 and 217 stand `apart` metres from each other on the example works' longest zone.
 *
 * @param {import("./test.js").Works} works
 * @param {number} apart
 */
export async function twoTrains(works, apart) {
  const gateway = await works.serve(STEELWORKS);
  const [zone] = readZones(STEELWORKS);
  const locos = ["210", "217"].map((id, index) => works.loco(id, zone, zone.length / 2 + (index - 0.5) * apart));
  const clients = await Promise.all(locos.map((loco) => loco.sendJson(gateway)));
  const drive = (/** @type {number} */ kmh) => locos.forEach((loco, index) => loco.drive(index === 0 ? kmh : -kmh));
  return { gateway, zone, locos, clients, drive };
}

/**
 * A control room, at desktop size, that watches a simulated shift.
 *
 * @param {import("./test.js").Works} works
 * @param {string} yard
 * @param {...string} flags For `yardwatch simulate`.
 * @returns {Promise<ControlRoom>}
 */
export async function watchShift(works, yard, ...flags) {
  const { url } = await works.mosquitto();
  const gateway = await works.serve(yard, { broker: url });
  const shift = spawn(BINARY, ["simulate", yard, "--broker", url, ...flags], { stdio: "ignore" });
  works.afterwards(() => kill(shift));
  const context = await works.context({ viewport: { width: 1440, height: 860 } });
  return new ControlRoom(await context.newPage()).open(gateway);
}
