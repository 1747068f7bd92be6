// Measures the terminal. Run it on a release build and a quiet machine.

import { once } from "node:events";
import { get } from "node:http";
import { join } from "node:path";
import { buffer } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";

import { chromium } from "@playwright/test";

import { LAUNCH, TABLET } from "../../support/browser.js";
import { oneTerminal, twoTerminals, untilStoredForOffline } from "../../support/scenes.js";
import { Terminal } from "../../support/terminal.js";
import { STEELWORKS, expect, readZones, test } from "../../support/test.js";

const WARNINGS = 300;
/** Fewer warnings are taken if need be, so that the train stays on its zone. */
const WARNINGS_FOR_MS = 100_000;
const STARTS = 5;
/** The browser's own start is left to finish, since it is not the app's. */
const BROWSER_STARTS_MS = 2000;
const OUTAGES = 3;

const now = () => performance.timeOrigin + performance.now();

/**
 * @param {string} what
 * @param {number[]} samples In milliseconds.
 * @returns {void}
 */
function report(what, samples) {
  const sorted = samples.toSorted((one, other) => one - other);
  const at = (/** @type {number} */ share) => `${sorted[Math.ceil(share * sorted.length) - 1].toFixed(1)} ms`;
  const tail = sorted.length >= 100 ? `p99 ${at(0.99)}` : `worst ${at(1)}`;
  console.log(`${what}: median ${at(0.5)}, ${tail} (${sorted.length} samples)`);
}

/**
 * Runs in the page: the time just after the first frame that shows a warning.
 *
 * @returns {Promise<number>}
 */
function warningPainted() {
  return new Promise((resolve) => {
    const observer = new MutationObserver(() => {
      if (!document.querySelector(".alert.warning")) return;
      observer.disconnect();
      const { port1, port2 } = new MessageChannel();
      port1.onmessage = () => resolve(performance.timeOrigin + performance.now());
      requestAnimationFrame(() => port2.postMessage(0));
    });
    observer.observe(document, { subtree: true, childList: true, attributeFilter: ["class"] });
  });
}

const AWAIT_WARNING = `void (window.painted = (${warningPainted})())`;

test("size", async ({ works }) => {
  const { url } = await works.serve(STEELWORKS);
  const worker = await (await fetch(`${url}/sw.js`)).text();
  /** @type {string[]} */
  const terminal = JSON.parse(/\["\/.*"\]/.exec(worker)?.[0] ?? "");
  const room = ["/control.html", "/control.css", "/control.js", "/control_bg.wasm"];
  const shared = ["/camera.js", "/boot.js", "/watchdog.js", "/icons/icon.svg", "/manifest.webmanifest"];
  const downloads = { "a tablet": terminal, "the control room": [...shared, ...room], "all together": [...terminal, ...room] };
  for (const [what, files] of Object.entries(downloads)) {
    const sizes = [];
    for (const encoding of ["br", "gzip", "identity"]) {
      let bytes = 0;
      for (const file of files) {
        const [response] = await once(get(url + file, { headers: { "accept-encoding": encoding } }), "response");
        expect(response.statusCode, file).toBe(200);
        bytes += (await buffer(response)).length;
      }
      sizes.push(`${encoding} ${Math.round(bytes / 1000)} kB`);
    }
    console.log(`size for ${what}, ${files.length} files: ${sizes.join(", ")}`);
  }
});

test("fix to paint", async ({ works }) => {
  const { gateway, loco, terminal, page } = await oneTerminal(works);
  await terminal.startShift();
  for (const zone of readZones(STEELWORKS).slice(10, 28)) {
    await works.loco(`on-${zone.id}`, zone, zone.length / 2).sendJson(gateway);
  }
  const intruder = works.loco("217", loco.zone, 0);
  const client = await intruder.sendJson(gateway);
  await client.subscribeAsync("yardwatch/loco/217/alert");
  intruder.holdReports();
  const signOff = () => gateway.api("POST", "/api/actions?force=true", { action: "sign_off", loco: "217" });

  const [painted, published] = /** @type {number[][]} */ ([[], []]);
  loco.drive(3);
  const until = now() + WARNINGS_FOR_MS;
  while (painted.length < WARNINGS && now() < until) {
    await signOff();
    await terminal.shows("gateway", "clear");
    await page.evaluate(AWAIT_WARNING);
    await sleep(50 + Math.random() * 100);
    const { lat, lon, course } = loco.zone.at(loco.offset + 30);
    const fix = { ...intruder.fix(), lat, lon, speed_kmh: 6, course_deg: (course + 180) % 360 };
    const alerted = new Promise((resolve) => client.once("message", () => resolve(now())));
    const sent = now();
    client.publish("yardwatch/loco/217/fix", JSON.stringify(fix));
    painted.push(Number(await page.evaluate("window.painted")) - sent);
    published.push((await alerted) - sent);
  }
  report("fix published to warning painted", painted);
  report("baseline: fix published to alert received over MQTT", published);
});

/**
 * Lets a tablet store a warning, kills the gateway, and gives the address of the closed terminal.
 *
 * @param {import("../../support/test.js").Works} works
 * @param {import("@playwright/test").BrowserContext} tablet
 * @returns {Promise<string>}
 */
async function cutOffUnderWarning(works, tablet) {
  const gateway = await works.serve(STEELWORKS);
  const [zone] = readZones(STEELWORKS);
  const [own, other] = [works.loco("210", zone, zone.length / 2 - 45), works.loco("217", zone, zone.length / 2 + 45)];
  await Promise.all([own.sendJson(gateway), other.sendJson(gateway), gateway.enrol(tablet, own.id)]);
  const [terminal, url] = [new Terminal(await tablet.newPage()), `${gateway.url}/driver/${own.id}`];
  await terminal.open(url);
  await terminal.startShift();
  await untilStoredForOffline(terminal.page);
  own.drive(9);
  other.drive(-9);
  await terminal.shows("gateway", "warning");
  await gateway.kill();
  await terminal.page.close();
  return url;
}

/**
 * @param {import("@playwright/test").BrowserContext} tablet
 * @param {string} url
 * @param {number} rate How many times the CPU is slowed.
 * @returns {Promise<number>} The milliseconds from navigation in a new tab to a painted warning.
 */
async function timeStart(tablet, url, rate) {
  const page = await tablet.newPage();
  await page.addInitScript(AWAIT_WARNING);
  await (await tablet.newCDPSession(page)).send("Emulation.setCPUThrottlingRate", { rate });
  await page.goto(url);
  const taken = Number(await page.evaluate("window.painted.then((at) => at - performance.timeOrigin)"));
  await page.close();
  return taken;
}

for (const rate of [4, 1]) {
  test(`offline start after the browser has quit, CPU slowed ${rate}x`, async ({ works }) => {
    const launch = () => chromium.launchPersistentContext(join(works.folder, "profile"), { ...LAUNCH, ...TABLET });
    let tablet = await launch();
    works.afterwards(() => tablet.close());
    const url = await cutOffUnderWarning(works, tablet);
    const samples = [];
    while (samples.length < STARTS) {
      await tablet.close();
      tablet = await launch();
      await sleep(BROWSER_STARTS_MS);
      samples.push(await timeStart(tablet, url, rate));
    }
    report(`offline start after the browser has quit, CPU slowed ${rate}x`, samples);
  });
}

test("offline start while a private window opens", async ({ works }) => {
  const tablet = await works.context();
  const url = await cutOffUnderWarning(works, tablet);
  const samples = [];
  while (samples.length < STARTS) samples.push(await timeStart(tablet, url, 4));
  report("offline start while a private window opens, CPU slowed 4x", samples);
});

test("loss and recovery", async ({ works }) => {
  const { gateway, terminals } = await twoTerminals(works, 200);
  for (const how of /** @type {const} */ (["kill", "freeze"])) {
    const [noticed, recovered] = /** @type {number[][]} */ ([[], []]);
    while (noticed.length < OUTAGES) {
      await sleep(1000 + Math.random() * 500);
      const lost = Date.now();
      await gateway[how]();
      noticed.push((await terminals[0].shows("peers", "clear")) - lost);
      await gateway.kill();
      const restarted = Date.now();
      await gateway.start();
      recovered.push((await terminals[0].shows("gateway", "clear")) - restarted);
    }
    report(`${how} to loss shown`, noticed);
    report(`after a ${how}, gateway launched to link shown`, recovered);
  }
});
