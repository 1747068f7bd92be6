// A driver's terminal, as a test sees and works it.

import { expect } from "@playwright/test";

/** @typedef {{ at: number, level?: string, link?: string }} Shown */
/** @typedef {Window & typeof globalThis & { shown: Shown[], vibrations: number[][] }} Watched */

export class Terminal {
  /** @param {import("@playwright/test").Page} page */
  constructor(page) {
    this.page = page;
  }

  /**
   * @param {string} url
   * @returns {Promise<void>}
   */
  async open(url) {
    await this.page.addInitScript(watch);
    await this.page.goto(url);
  }

  /**
   * @param {string} [driver]
   * @returns {Promise<void>}
   */
  async startShift(driver) {
    if (driver) await this.page.getByLabel("Your name or number").fill(driver);
    await this.press("Start shift and test sound");
  }

  /**
   * @param {string | RegExp} name
   * @returns {Promise<void>}
   */
  async press(name) {
    await this.page.getByRole("button", { name, exact: true }).click();
  }

  /**
   * Waits for both attributes, and gives the time when the page first showed them.
   *
   * @param {string} link
   * @param {string} level
   * @returns {Promise<number>}
   */
  async shows(link, level) {
    const latest = async () => (await this.history().catch(() => [])).at(-1);
    await expect.poll(latest, { intervals: [100] }).toMatchObject({ link, level });
    return (await this.history()).findLast((shown) => shown.link === link && shown.level === level)?.at ?? NaN;
  }

  /**
   * Every change of `data-level` or `data-link` since the page was loaded.
   *
   * @returns {Promise<Shown[]>}
   */
  history() {
    return this.page.evaluate(() => /** @type {Watched} */ (window).shown);
  }

  /**
   * The levels from `since` on, each once for each time that it came.
   *
   * @param {number} since
   * @returns {Promise<(string | undefined)[]>}
   */
  async levels(since) {
    const history = await this.history();
    const first = Math.max(history.findLastIndex(({ at }) => at <= since), 0);
    const levels = history.slice(first).map(({ level }) => level);
    return levels.filter((level, index) => level !== levels[index - 1]);
  }

  /**
   * The pattern of every vibration so far. Each sound has its own.
   *
   * @returns {Promise<number[][]>}
   */
  vibrations() {
    return this.page.evaluate(() => /** @type {Watched} */ (window).vibrations);
  }
}

/**
 * Runs in the page, before the app.
 *
 * @returns {void}
 */
export function watch() {
  const watched = Object.assign(window, /** @type {Partial<Watched>} */ ({ shown: [], vibrations: [] }));
  const note = () => {
    const { level, link } = document.body.dataset;
    const last = watched.shown?.at(-1);
    if (last?.level !== level || last?.link !== link) watched.shown?.push({ at: Date.now(), level, link });
  };
  new MutationObserver(note).observe(document, { subtree: true, attributeFilter: ["data-level", "data-link"] });
  navigator.vibrate = (/** @type {any} */ pattern) => {
    if (pattern.length > 0) watched.vibrations?.push(pattern);
    return true;
  };
}
