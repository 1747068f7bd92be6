// Places on a yard's track.

import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";

import { parse, stringify } from "smol-toml";

import { ROOT } from "./processes.js";

export const STEELWORKS = join(ROOT, "examples/steelworks/yard.toml");
export const SHARED_DATA = join(ROOT, "../shared/data");

const METRES_PER_DEGREE = 111_200;

/** @typedef {{ id: string, name?: string, length_m: number, shape: [number, number][], covered?: boolean }} ZoneEntry */
/** @typedef {{ lat: number, lon: number }} Place */

export class Zone {
  /** @param {ZoneEntry} entry */
  constructor(entry) {
    this.id = entry.id;
    /** What the control room calls it. */
    this.label = entry.name ? `${entry.name} (${entry.id})` : entry.id;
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
 * Zones that follow each other from `from` to `to`, as one.
 *
 * @param {string} path
 * @param {...string} ids
 * @returns {Zone}
 */
export function readRoute(path, ...ids) {
  const zones = /** @type {ZoneEntry[]} */ (parse(readFileSync(path, "utf8")).zone);
  const parts = ids.flatMap((id) => zones.filter((zone) => zone.id === id));
  const length_m = parts.reduce((sum, part) => sum + part.length_m, 0);
  return new Zone({ id: ids[0], length_m, shape: parts.flatMap(({ shape }, index) => shape.slice(index ? 1 : 0)) });
}

/**
 * Writes a yard of straight tracks that run east for 1 km, 4.5 m apart, from north to south.
 *
 * @param {string} folder
 * @param {string[]} names
 * @returns {string} Its path.
 */
export function writeParallelTracks(folder, names) {
  const east = 1000 / METRES_PER_DEGREE / Math.cos((35 * Math.PI) / 180);
  const zone = names.map((name, index) => {
    const [id, lat] = [`T${index + 1}`, 35 - (index * 4.5) / METRES_PER_DEGREE];
    return { id, name, from: `${id}w`, to: `${id}e`, length_m: 1000, shape: [[135, lat], [135 + east, lat]] };
  });
  const node = zone.flatMap(({ from, to }) => [from, to].map((id) => ({ id, passes: [] })));
  const path = join(folder, "parallel.toml");
  writeFileSync(path, stringify({ format: 1, name: "Parallel tracks", node, zone }));
  return path;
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
