// A locomotive that runs along one zone in real time, and the devices that report it.

import { spawn } from "node:child_process";

import mqtt from "mqtt";

import { kill, run } from "./processes.js";

const REPORT_MS = 500;
const KMH_PER_KNOT = 1.852;

/** @typedef {{ time: string, lat: number, lon: number, speed_kmh: number, course_deg: number, accuracy_m: number }} Fix */
/** @typedef {import("./gateway.js").Gateway} Gateway */

export class Loco {
  consist = { cars: 0, mode: "towing" };
  /**
   * Fields that its receiver sends in place of the true ones.
   *
   * @type {Partial<Fix>}
   */
  overrides = {};
  /** The offset at `#since`. */
  #from;
  #since = Date.now();
  #kmh = 0;
  #isReversed = false;
  /** @type {((fix: Fix) => unknown)[]} */
  #reporters = [];
  /** @type {(() => Promise<unknown>)[]} */
  #closers = [];
  #timer = setInterval(() => this.report(), REPORT_MS);

  /**
   * It stands until it is driven.
   *
   * @param {string} id
   * @param {import("./yard.js").Zone} zone
   * @param {number} offset
   */
  constructor(id, zone, offset) {
    this.id = id;
    this.zone = zone;
    this.#from = offset;
  }

  /** @returns {number} */
  get offset() {
    return this.#from + ((this.#kmh / 3.6) * (Date.now() - this.#since)) / 1000;
  }

  /**
   * @param {number} kmh Negative toward the zone's `from` node.
   * @returns {void}
   */
  drive(kmh) {
    [this.#from, this.#since, this.#kmh] = [this.offset, Date.now(), kmh];
    if (kmh !== 0) this.#isReversed = kmh < 0;
  }

  /** @returns {Fix} */
  fix() {
    const { lat, lon, course } = this.zone.at(this.offset);
    const course_deg = (course + (this.#isReversed ? 180 : 0)) % 360;
    const time = new Date().toISOString();
    return { time, lat, lon, speed_kmh: Math.abs(this.#kmh), course_deg, accuracy_m: 0.5, ...this.overrides };
  }

  /** @returns {void} */
  report() {
    const fix = this.fix();
    for (const report of this.#reporters) report(fix);
  }

  /**
   * Publishes its consist, and from then on JSON fixes. It finds a restarted broker by itself.
   *
   * @param {Gateway} gateway
   * @returns {Promise<mqtt.MqttClient>} For any other messages.
   */
  async sendJson(gateway) {
    const { url, ...login } = await gateway.device(`loco/${this.id}`);
    const client = await mqtt.connectAsync(url, { ...login, reconnectPeriod: 250, queueQoSZero: false });
    client.on("error", () => {});
    this.#closers.push(() => client.endAsync(true));
    await client.publishAsync(this.#topic("consist"), JSON.stringify(this.consist));
    this.#reporters.push((fix) => client.publish(this.#topic("fix"), JSON.stringify(fix)));
    return client;
  }

  /**
   * Publishes its consist, and from then on NMEA sentences, all with `mosquitto_pub`.
   *
   * @param {Gateway} gateway
   * @returns {Promise<void>}
   */
  async sendNmea(gateway) {
    const login = mosquittoArguments(await gateway.device(`loco/${this.id}`));
    await run("mosquitto_pub", [...login, "-t", this.#topic("consist"), "-m", JSON.stringify(this.consist)]);
    const child = spawn("mosquitto_pub", [...login, "-t", this.#topic("fix"), "-l"]);
    child.stdin.on("error", () => {});
    this.#closers.push(() => kill(child));
    this.#reporters.push((fix) => child.stdin.write(`${toRmc(fix)}\n`));
  }

  /**
   * Carries a tablet, whose own geolocation then follows it. That gives no speed and no course.
   *
   * @param {import("@playwright/test").BrowserContext} context
   * @returns {Promise<void>}
   */
  async carry(context) {
    const move = (/** @type {Fix} */ { lat, lon }) =>
      context.setGeolocation({ latitude: lat, longitude: lon, accuracy: 2 }).catch(() => {});
    await context.grantPermissions(["geolocation", "screen-wake-lock"]);
    await move(this.fix());
    this.#reporters.push(move);
  }

  /**
   * From here on it reports only when told to.
   *
   * @returns {void}
   */
  holdReports() {
    clearInterval(this.#timer);
  }

  /** @returns {Promise<void>} */
  async fallSilent() {
    this.holdReports();
    await Promise.all(this.#closers.splice(0).map((close) => close()));
  }

  /**
   * @param {string} last
   * @returns {string}
   */
  #topic(last) {
    return `yardwatch/loco/${this.id}/${last}`;
  }
}

/**
 * @param {import("./gateway.js").BrokerLogin} login
 * @returns {string[]}
 */
export function mosquittoArguments({ url, username, password }) {
  const { hostname, port } = new URL(url);
  return ["-h", hostname, "-p", port, ...(username && password ? ["-u", username, "-P", password] : [])];
}

/**
 * @param {Fix} fix
 * @returns {string}
 */
function toRmc({ time, lat, lon, speed_kmh, course_deg }) {
  const angle = (/** @type {number} */ degrees, /** @type {number} */ width) => {
    const size = Math.abs(degrees);
    return (Math.floor(size) * 100 + (size % 1) * 60).toFixed(5).padStart(width, "0");
  };
  const body = [
    "GPRMC",
    time.slice(11, 22).replaceAll(":", ""),
    "A",
    ...[angle(lat, 10), lat < 0 ? "S" : "N", angle(lon, 11), lon < 0 ? "W" : "E"],
    ...[(speed_kmh / KMH_PER_KNOT).toFixed(2), course_deg.toFixed(1)],
    time.slice(8, 10) + time.slice(5, 7) + time.slice(2, 4),
    ",,A",
  ].join();
  const checksum = Buffer.from(body).reduce((sum, byte) => sum ^ byte, 0);
  return `$${body}*${checksum.toString(16).toUpperCase().padStart(2, "0")}`;
}
