// Playwright's `test`, with a `works` that starts real things and stops them all afterwards:
//
//   test("...", async ({ works, page }) => {
//     const gateway = await works.serve(STEELWORKS);
//     const loco = works.loco("210", readZones(STEELWORKS)[0], 50);
//     await loco.sendJson(gateway);
//     const terminal = await works.terminal(gateway, loco);
//     await gateway.logIn(page.context());
//   });

import { spawn } from "node:child_process";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";

import { test as base, expect } from "@playwright/test";

import { collectErrors } from "./browser.js";
import { Gateway } from "./gateway.js";
import { Loco } from "./loco.js";
import { freePort, kill, startMosquitto } from "./processes.js";
import { Terminal } from "./terminal.js";

export { expect };
export { expectAccessible } from "./browser.js";
export { SUPERVISOR } from "./gateway.js";
export { SHARED_DATA, STEELWORKS, readZones } from "./yard.js";

export class Works {
  /** @type {Gateway[]} */
  gateways = [];
  /**
   * A list for each browser. A test that expects an error takes it out.
   *
   * @type {string[][]}
   */
  errors = [];
  /** @type {(() => Promise<unknown>)[]} */
  #undo = [];

  /**
   * @param {import("@playwright/test").Browser} browser
   * @param {string} folder An empty folder, for this test alone.
   */
  constructor(browser, folder) {
    this.browser = browser;
    this.folder = folder;
  }

  /**
   * @param {string | undefined} yard
   * @param {import("./gateway.js").GatewayOptions} [options]
   * @returns {Promise<Gateway>}
   */
  async serve(yard, options = {}) {
    const gateway = new Gateway(join(this.folder, `data-${this.gateways.length}`));
    this.gateways.push(gateway);
    this.afterwards(() => gateway.kill());
    await gateway.serve(yard, options);
    return gateway;
  }

  /** @returns {ReturnType<typeof startMosquitto>} */
  async mosquitto() {
    const broker = await startMosquitto();
    this.afterwards(broker.stop);
    return broker;
  }

  /** @returns {Promise<string>} The address of a NATS server with JetStream. */
  async nats() {
    const port = String(await freePort());
    const args = ["--jetstream", "--store_dir", join(this.folder, "nats"), "--addr", "127.0.0.1", "--port", port];
    const child = spawn("nats-server", args, { stdio: "ignore" });
    this.afterwards(() => kill(child));
    return `nats://127.0.0.1:${port}`;
  }

  /**
   * @param {ConstructorParameters<typeof Loco>} args
   * @returns {Loco}
   */
  loco(...args) {
    const loco = new Loco(...args);
    this.afterwards(() => loco.fallSilent());
    return loco;
  }

  /**
   * Another browser, with cookies and storage of its own.
   *
   * @param {import("@playwright/test").BrowserContextOptions} [options]
   * @returns {Promise<import("@playwright/test").BrowserContext>}
   */
  async context(options) {
    const context = await this.browser.newContext(options);
    this.errors.push(collectErrors(context));
    this.afterwards(() => context.close());
    return context;
  }

  /**
   * An enrolled tablet aboard `loco`, with its terminal open and its shift not yet started.
   *
   * @param {Gateway} gateway
   * @param {Loco} loco
   * @param {import("@playwright/test").BrowserContextOptions} [options]
   * @returns {Promise<Terminal>}
   */
  async terminal(gateway, loco, options) {
    const context = await this.context(options);
    await gateway.enrol(context, loco.id);
    await loco.carry(context);
    const terminal = new Terminal(await context.newPage());
    await terminal.open(`${gateway.url}/driver/${encodeURIComponent(loco.id)}`);
    return terminal;
  }

  /**
   * @param {() => Promise<unknown>} undo
   * @returns {void}
   */
  afterwards(undo) {
    this.#undo.unshift(undo);
  }

  /** @returns {Promise<void>} */
  async close() {
    for (const undo of this.#undo) await undo();
    await rm(this.folder, { recursive: true, force: true });
  }
}

/** @type {import("@playwright/test").Fixtures<{ works: Works }, {}, import("@playwright/test").PlaywrightTestArgs, import("@playwright/test").PlaywrightWorkerArgs>} */
const fixtures = {
  works: async ({ browser }, use, info) => {
    const works = new Works(browser, await mkdtemp(join(tmpdir(), "yardwatch-")));
    await use(works);
    await works.close();
    if (info.status !== info.expectedStatus) {
      for (const { log } of works.gateways) await info.attach("gateway log", { body: log });
    }
    expect(works.errors.flat()).toEqual([]);
  },
  context: async ({ context }, use) => {
    const errors = collectErrors(context);
    await use(context);
    expect(errors).toEqual([]);
  },
};

export const test = base.extend(fixtures);
