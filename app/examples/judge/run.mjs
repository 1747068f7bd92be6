// Usage: node run.mjs judge.wasm <input >output

import { readFileSync } from "node:fs";

const input = readFileSync(0).values();
/** @type {number[]} */
const output = [];
const host = {
  /** @returns {number} */
  read_byte: () => input.next().value ?? -1,
  /** @param {number} byte */
  write_byte: (byte) => void output.push(byte),
};
const { instance } = await WebAssembly.instantiate(readFileSync(process.argv[2]), { host });
/** @type {(argc: number, argv: number) => number} */ (instance.exports.main)(0, 0);
process.stdout.write(Uint8Array.from(output));
