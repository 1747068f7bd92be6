// Measures the terminal. Run it on a release build and a quiet machine.

import { once } from "node:events";
import { get } from "node:http";
import { buffer } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";

import { oneTerminal, twoTerminals, untilStoredForOffline } from "../../support/scenes.js";
import { STEELWORKS, expect, readZones, test } from "../../support/test.js";

const WARNINGS = 300;
/** Fewer warnings are taken if need be, so that the train stays on its zone. */
const WARNINGS_FOR_MS = 100_000;
const STARTS = 5;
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
  const room = ["/control.html", "/control.js", "/control_bg.wasm"];
  const shared = ["/camera.js", "/boot.js", "/watchdog.js", "/styles/app.css", "/icons/icon.svg", "/manifest.webmanifest"];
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
  const signOff = () => gateway.api("POST", "/api/actions", { action: "sign_off", loco: "217" });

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

test("offline start", async ({ works }) => {
  const { gateway, terminals, approach } = await twoTerminals(works, 90);
  const [terminal, other] = terminals;
  await untilStoredForOffline(terminal.page);
  await other.page.close();
  approach();
  await terminal.shows("gateway", "warning");
  await gateway.kill();
  const [context, url] = [terminal.page.context(), terminal.page.url()];
  await terminal.page.close();

  for (const rate of [4, 1]) {
    const samples = [];
    while (samples.length < STARTS) {
      const page = await context.newPage();
      await page.addInitScript(AWAIT_WARNING);
      await (await context.newCDPSession(page)).send("Emulation.setCPUThrottlingRate", { rate });
      await page.goto(url);
      samples.push(Number(await page.evaluate("window.painted.then((at) => at - performance.timeOrigin)")));
      await page.close();
    }
    report(`offline start to warning painted, CPU slowed ${rate}x`, samples);
  }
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
