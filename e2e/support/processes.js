// The other programs that a test runs.

import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { connect, createServer } from "node:net";
import { resolve } from "node:path";
import { promisify } from "node:util";

import { expect } from "@playwright/test";

export const ROOT = resolve(import.meta.dirname, "../..");
export const BINARY = resolve(ROOT, process.env.YARDWATCH_BIN ?? "target/debug/yardwatch");

export const run = promisify(execFile);

/**
 * Runs a command to its end, and gives its standard output.
 *
 * @param {...string} args
 * @returns {Promise<string>}
 */
export async function yardwatch(...args) {
  if (!existsSync(BINARY)) throw new Error(`${BINARY} is missing: run cargo build, or set YARDWATCH_BIN`);
  return (await run(BINARY, args)).stdout;
}

/**
 * @param {import("node:child_process").ChildProcess} child
 * @returns {Promise<void>}
 */
export async function kill(child) {
  if (child.exitCode !== null || child.signalCode !== null || !child.pid) return;
  child.kill("SIGKILL");
  await once(child, "exit");
}

/**
 * The system may offer a port again before the process that it was meant for has taken it.
 * @type {Set<number>}
 */
const givenPorts = new Set();

/** @returns {Promise<number>} */
export async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = /** @type {import("node:net").AddressInfo} */ (server.address());
  await once(server.close(), "close");
  if (givenPorts.has(port)) return freePort();
  givenPorts.add(port);
  return port;
}

/**
 * @param {number} port
 * @returns {Promise<void>}
 */
export async function untilListening(port) {
  const knock = async () => {
    const socket = connect(port, "127.0.0.1");
    await once(socket, "connect");
    socket.destroy();
  };
  await expect(knock).toPass({ intervals: [50], timeout: 30_000 });
}

/**
 * A plant's own broker, open to this machine alone.
 *
 * @returns {Promise<{ url: string, stop: () => Promise<void> }>}
 */
export async function startMosquitto() {
  const port = await freePort();
  const child = spawn("mosquitto", ["-p", String(port)], { stdio: "ignore" });
  await untilListening(port);
  return { url: `mqtt://127.0.0.1:${port}`, stop: () => kill(child) };
}

/**
 * Takes away the network that tablets reach each other over, and leaves loopback.
 *
 * @returns {Promise<() => Promise<unknown>>} What brings it back.
 */
export async function cutPlantNetwork() {
  if (!process.env.YARDWATCH_ISOLATED) throw new Error("this test needs isolated.sh: use npm test");
  const address = ["192.0.2.1/24", "dev", "plant"];
  await run("ip", ["address", "del", ...address]);
  await run("ip", ["link", "set", "plant", "down"]);
  return async () => {
    await run("ip", ["link", "set", "plant", "up"]);
    await run("ip", ["address", "add", ...address]);
    await run("ip", ["route", "add", "default", "dev", "plant"]);
  };
}
