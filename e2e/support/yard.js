// Places on a yard's track.

import { readFileSync } from "node:fs";
import { join } from "node:path";

import { parse } from "smol-toml";

import { ROOT } from "./processes.js";

export const STEELWORKS = join(ROOT, "examples/steelworks/yard.toml");
export const SHARED_DATA = join(ROOT, "../shared/data");

const METRES_PER_DEGREE = 111_200;

/** @typedef {{ id: string, length_m: number, shape: [number, number][], covered?: boolean }} ZoneEntry */
/** @typedef {{ lat: number, lon: number }} Place */

export class Zone {
  /** @param {ZoneEntry} entry */
  constructor(entry) {
    this.id = entry.id;
    this.length = entry.length_m;
    this.isCovered = entry.covered ?? false;
    this.places = entry.shape.map(([lon, lat]) => ({ lat, lon }));
  }

  /**
   * The place `offset` metres from the zone's `from` node, and the course toward its `to` node.
   *
   * @param {number} offset
   * @returns {Place & { course: number }}
   */
  at(offset) {
    const steps = this.places.slice(1).map((to, index) => between(this.places[index], to));
    const drawn = steps.reduce((sum, step) => sum + step.metres, 0);
    let left = (Math.min(Math.max(offset, 0), this.length) * drawn) / this.length;
    let index = 0;
    while (index < steps.length - 1 && left > steps[index].metres) left -= steps[index++].metres;
    const [from, to] = this.places.slice(index);
    const part = left / steps[index].metres;
    return {
      lat: from.lat + (to.lat - from.lat) * part,
      lon: from.lon + (to.lon - from.lon) * part,
      course: steps[index].course,
    };
  }
}

/**
 * A yard file's zones in the open, the longest first. Those with a level crossing, which raises
 * alerts of its own, come last.
 *
 * @param {string} path
 * @returns {Zone[]}
 */
export function readZones(path) {
  const file = parse(readFileSync(path, "utf8"));
  const crossings = /** @type {{ at: { zone: string }[] }[]} */ (file.crossing ?? []);
  const crossed = new Set(crossings.flatMap(({ at }) => at.map(({ zone }) => zone)));
  const rank = (/** @type {Zone} */ zone) => (crossed.has(zone.id) ? 0 : zone.length);
  const zones = /** @type {ZoneEntry[]} */ (file.zone).map((entry) => new Zone(entry));
  return zones.filter((zone) => !zone.isCovered).sort((one, other) => rank(other) - rank(one));
}

/**
 * @param {Zone[]} zones
 * @param {Place} place
 * @returns {Zone}
 */
export function furthestFrom(zones, place) {
  const distance = (/** @type {Zone} */ zone) => between(place, zone.at(zone.length / 2)).metres;
  return zones.reduce((best, zone) => (distance(zone) > distance(best) ? zone : best));
}

/**
 * @param {Place} from
 * @param {Place} to
 * @returns {{ metres: number, course: number }}
 */
function between(from, to) {
  const north = (to.lat - from.lat) * METRES_PER_DEGREE;
  const east = (to.lon - from.lon) * METRES_PER_DEGREE * Math.cos((from.lat * Math.PI) / 180);
  return { metres: Math.hypot(east, north), course: ((Math.atan2(east, north) * 180) / Math.PI + 360) % 360 };
}
