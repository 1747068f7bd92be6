// Stops for the gateway to learn a locomotive's brakes from.

/** Each stop takes six seconds by the locomotive's clock, in tenths. */
const STOP_TENTHS = 60;

export class Brakes {
  #tenths = Math.floor(Date.now() / 100);

  /**
   * @param {import("mqtt").MqttClient} client
   * @param {string} loco
   */
  constructor(client, loco) {
    this.client = client;
    this.topic = `yardwatch/loco/${loco}/motion`;
  }

  /**
   * Reports `stops` applications that act `deadTenths` late, and `offset` m/s² harder than asked.
   *
   * @param {number} stops
   * @param {number} deadTenths
   * @param {number} offset
   * @returns {Promise<void>}
   */
  async apply(stops, deadTenths, offset) {
    const isOn = (/** @type {number} */ tenths) => tenths % STOP_TENTHS >= 10 && tenths % STOP_TENTHS < 40;
    for (let tenths = 0; tenths < stops * STOP_TENTHS; tenths += 2) {
      const motion = {
        time: new Date(100 * (this.#tenths += 2)).toISOString(),
        speed_kmh: tenths % STOP_TENTHS === STOP_TENTHS - 2 ? 0 : 5,
        demand_ms2: isOn(tenths) ? 1 : 0,
        decel_ms2: isOn(tenths - deadTenths) ? 1 + offset : 0,
      };
      await this.client.publishAsync(this.topic, JSON.stringify(motion), { qos: 1 });
    }
  }
}
