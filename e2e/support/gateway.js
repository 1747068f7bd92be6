// The real binary, running.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";

import { BINARY, freePort, kill } from "./processes.js";

export const SUPERVISOR = { name: "supervisor", password: "only for these tests" };

/** @typedef {{ url: string, username?: string, password?: string }} BrokerLogin */
/** @typedef {{ broker?: string, args?: string[], setUp?: boolean }} GatewayOptions */

export class Gateway {
  url = "";
  port = 0;
  brokerUrl = "";
  /** What makes the first supervisor, unless that has been done. */
  setupCode = "";
  /** Its standard error, over all its runs. */
  log = "";
  /** @type {import("node:child_process").ChildProcess | undefined} */
  child;
  /** @type {string[]} */
  #args = [];
  #hasOwnBroker = true;

  /** @param {string} data The data folder. */
  constructor(data) {
    this.data = data;
  }

  /**
   * Serves `yard` on free ports, and makes {@link SUPERVISOR} unless `setUp` is false.
   *
   * @param {string | undefined} yard
   * @param {GatewayOptions} options
   * @returns {Promise<void>}
   */
  async serve(yard, { broker, args = [], setUp = true }) {
    this.port = await freePort();
    this.url = `http://127.0.0.1:${this.port}`;
    this.#hasOwnBroker = !broker;
    const own = `127.0.0.1:${await freePort()}`;
    this.brokerUrl = broker ?? `mqtt://${own}`;
    const mqtt = broker ? ["--broker", broker] : ["--mqtt-listen", own];
    const listen = ["--listen", `127.0.0.1:${this.port}`];
    this.#args = ["serve", ...(yard ? [yard] : []), "--json", "--data", this.data, ...listen, ...mqtt, ...args];
    await this.start();
    if (setUp) await this.api("POST", "/api/setup", { code: this.setupCode, ...SUPERVISOR }, {});
  }

  /**
   * Starts it again as it was, after {@link kill}.
   *
   * @param {...string} args Further arguments.
   * @returns {Promise<void>}
   */
  async start(...args) {
    const child = spawn(BINARY, [...this.#args, ...args]);
    this.child = child;
    child.stderr.on("data", (text) => (this.log += text));
    const greeting = once(createInterface(child.stdout), "line");
    const [line] = await Promise.race([greeting, once(child, "close").then(() => [])]);
    if (!line) throw new Error(`the gateway did not start:\n${this.log}`);
    this.setupCode = JSON.parse(line).setup_code;
  }

  /** @returns {Promise<void>} */
  async kill() {
    if (this.child) await kill(this.child);
  }

  /** @returns {void} */
  freeze() {
    this.child?.kill("SIGSTOP");
  }

  /** @returns {void} */
  thaw() {
    this.child?.kill("SIGCONT");
  }

  /**
   * @param {Record<string, unknown>} action
   * @returns {Promise<void>}
   */
  async act(action) {
    await this.api("POST", "/api/actions", action);
  }

  /**
   * Calls the HTTP API, as the supervisor unless `headers` are given, and throws on a refusal.
   *
   * @param {string} method
   * @param {string} path
   * @param {unknown} [body]
   * @param {Record<string, string>} [headers]
   * @returns {Promise<any>}
   */
  async api(method, path, body, headers) {
    const authorization = `Basic ${btoa(`${SUPERVISOR.name}:${SUPERVISOR.password}`)}`;
    const response = await fetch(this.url + path, {
      method,
      headers: { "content-type": "application/json", ...(headers ?? { authorization }) },
      body: JSON.stringify(body),
    });
    const text = await response.text();
    if (!response.ok) throw new Error(`${method} ${path}: ${response.status} ${text}`);
    return text ? JSON.parse(text) : undefined;
  }

  /**
   * @param {import("@playwright/test").BrowserContext} context
   * @param {{ name: string, password: string }} [account]
   * @returns {Promise<void>}
   */
  async logIn(context, account = SUPERVISOR) {
    await context.request.post(`${this.url}/api/login`, { data: account, failOnStatusCode: true });
  }

  /**
   * @param {string} loco
   * @returns {Promise<string>}
   */
  async enrolmentCode(loco) {
    return (await this.api("POST", "/api/tablets", { loco })).code;
  }

  /**
   * @param {import("@playwright/test").BrowserContext} context
   * @param {string} loco
   * @returns {Promise<void>}
   */
  async enrol(context, loco) {
    const data = { code: await this.enrolmentCode(loco) };
    await context.request.post(`${this.url}/api/enrol`, { data, failOnStatusCode: true });
  }

  /**
   * What a device needs to publish as `sources`, such as `loco/210` or `switch/+`.
   *
   * @param {...string} sources
   * @returns {Promise<BrokerLogin>}
   */
  async device(...sources) {
    if (!this.#hasOwnBroker) return { url: this.brokerUrl };
    const name = sources[0].replace(/\W/g, "-");
    return { url: this.brokerUrl, ...(await this.api("POST", "/api/devices", { name, sources })) };
  }
}
