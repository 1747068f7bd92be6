// A person on the ground, with a phone whose geolocation follows them.

import { Terminal } from "./terminal.js";

const METRES_PER_DEGREE = 111_200;
const REPORT_MS = 500;

export const PHONE = { viewport: { width: 390, height: 844 }, hasTouch: true, isMobile: true };

/**
 * The page is open, and has not been started. `stand` takes an offset, and metres to the left of the track.
 *
 * @param {import("./test.js").Works} works
 * @param {import("./gateway.js").Gateway} gateway
 * @param {string} person
 * @param {import("./yard.js").Zone} zone
 * @param {import("@playwright/test").BrowserContextOptions} [options]
 * @returns {Promise<{ phone: Terminal, stand: (offset: number, aside: number) => void }>}
 */
export async function walker(works, gateway, person, zone, options) {
  const context = await works.context({ ...PHONE, ...options });
  const { code } = await gateway.api("POST", "/api/phones", { person });
  await context.request.post(`${gateway.url}/api/enrol`, { data: { code } });
  await context.grantPermissions(["geolocation", "screen-wake-lock"]);
  /** @type {{ latitude: number, longitude: number, accuracy: number } | undefined} */
  let place;
  const timer = setInterval(() => place && context.setGeolocation(place).catch(() => {}), REPORT_MS);
  works.afterwards(async () => clearInterval(timer));
  const phone = new Terminal(await context.newPage());
  await phone.open(`${gateway.url}/person/${encodeURIComponent(person)}`);
  const stand = (/** @type {number} */ offset, /** @type {number} */ aside) => {
    const { lat, lon, course } = zone.at(offset);
    const [angle, degrees] = [(course * Math.PI) / 180, aside / METRES_PER_DEGREE];
    const longitude = lon - (degrees * Math.cos(angle)) / Math.cos((lat * Math.PI) / 180);
    place = { latitude: lat + degrees * Math.sin(angle), longitude, accuracy: 2 };
  };
  return { phone, stand };
}
