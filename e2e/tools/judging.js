// Usage: node judging.js judging_speed.wasm scenes.json

import { readFileSync } from "node:fs";

import { chromium } from "@playwright/test";

import { LAUNCH } from "../support/browser.js";

/**
 * Runs in the page.
 *
 * @param {string[]} files The module and its input, in base 64.
 * @returns {Promise<string>}
 */
async function run(files) {
  const [module, input] = files.map((file) => Uint8Array.from(atob(file), (byte) => byte.charCodeAt(0)));
  const unread = input.values();
  /** @type {number[]} */
  const output = [];
  const host = {
    /** @returns {number} */
    read_byte: () => unread.next().value ?? -1,
    /** @param {number} byte */
    write_byte: (byte) => void output.push(byte),
    /** @returns {number} */
    now_ms: () => performance.now(),
  };
  const { instance } = await WebAssembly.instantiate(module, { host });
  /** @type {(argc: number, argv: number) => number} */ (instance.exports.main)(0, 0);
  return new TextDecoder().decode(Uint8Array.from(output));
}

const browser = await chromium.launch(LAUNCH);
const page = await browser.newPage();
const files = process.argv.slice(2).map((path) => readFileSync(path).toString("base64"));
console.log(await page.evaluate(run, files));
await browser.close();
