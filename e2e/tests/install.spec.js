// The terminal as an installed app on a plant's network.

import { once } from "node:events";
import { mkdir, readFile, writeFile } from "node:fs/promises";
import { createServer, get } from "node:http";
import { connect } from "node:net";
import { join } from "node:path";
import { pipeline } from "node:stream";
import { buffer } from "node:stream/consumers";

import { chromium } from "@playwright/test";
import { parse, stringify } from "smol-toml";

import { LAUNCH, PLANT_HOST, TABLET, collectErrors } from "../support/browser.js";
import { run } from "../support/processes.js";
import { oneTerminal, untilStoredForOffline } from "../support/scenes.js";
import { Terminal } from "../support/terminal.js";
import { STEELWORKS, expect, readZones, test } from "../support/test.js";

/** A home folder whose Chromium trusts the gateway's site CA, as a tablet that was set up does. */
async function homeThatTrusts(works, gateway) {
  const home = join(works.folder, "home");
  const [database, authority] = [join(home, ".pki/nssdb"), join(home, "ca.crt")];
  await mkdir(database, { recursive: true });
  await writeFile(authority, Buffer.from(await (await fetch(`${gateway.url}/ca.crt`)).arrayBuffer()));
  await run("certutil", ["-d", `sql:${database}`, "-N", "--empty-password"]);
  await run("certutil", ["-d", `sql:${database}`, "-A", "-t", "C,,", "-n", "site", "-i", authority]);
  return home;
}

test("it enrols, is installable and starts offline, over HTTPS under the plant's name", async ({ works, page }) => {
  const gateway = await works.serve(STEELWORKS, { args: ["--tls-name", PLANT_HOST] });
  const origin = `https://${PLANT_HOST}:${gateway.port}`;
  await expect(page.goto(origin)).rejects.toThrow("ERR_CERT_AUTHORITY_INVALID");

  const home = await homeThatTrusts(works, gateway);
  const loco = works.loco("210", readZones(STEELWORKS)[0], 100);
  await loco.sendJson(gateway);
  const switchOn = async (path) => {
    const options = { ...LAUNCH, ...TABLET, env: { ...process.env, HOME: home } };
    const tablet = await chromium.launchPersistentContext(join(home, "profile"), options);
    works.afterwards(() => tablet.close());
    works.errors.push(collectErrors(tablet));
    await loco.carry(tablet);
    const terminal = new Terminal(tablet.pages()[0]);
    await terminal.open(origin + path);
    return terminal;
  };

  const online = await switchOn("/");
  await online.page.getByLabel("Enrolment code").fill(await gateway.enrolmentCode("210"));
  await online.press("Enrol");
  await online.shows("gateway", "clear");
  await untilStoredForOffline(online.page);
  const devtools = await online.page.context().newCDPSession(online.page);
  expect((await devtools.send("Page.getInstallabilityErrors")).installabilityErrors).toEqual([]);
  const manifest = JSON.parse((await devtools.send("Page.getAppManifest")).data);
  await online.page.context().close();

  await gateway.kill();
  const offline = await switchOn(manifest.start_url);
  await offline.startShift();
  await expect(offline.page).toHaveURL(`${origin}/driver/210`);
  loco.drive(7);
  await expect(offline.page.locator(".speed b")).toHaveText(/^[678]$/);
  await offline.shows("alone", "unknown");
});

/** Stands in front of the gateway, and serves its app as another build for as long as `isOld`. */
async function olderBuildOf(works, gateway) {
  const { build } = await gateway.api("GET", "/api/session");
  const front = { build, isOld: true, url: "" };
  const server = createServer(({ url: path, headers: { host, cookie = "" } }, reply) => {
    const passOn = async (answer) => {
      const body = await buffer(answer);
      const isRewritten = front.isOld && /html|javascript/.test(answer.headers["content-type"]);
      reply.writeHead(answer.statusCode, { "content-type": answer.headers["content-type"] });
      reply.end(isRewritten ? body.toString().replaceAll(build, "older") : body);
    };
    get(gateway.url + path, { headers: { host, cookie } }, passOn).on("error", () => reply.destroy());
  });
  server.on("upgrade", ({ url, headers }, browser) => {
    const behind = connect(gateway.port, "127.0.0.1");
    const lines = Object.entries(headers).map(([name, value]) => `${name}: ${value}\r\n`);
    behind.write(`GET ${url} HTTP/1.1\r\n${lines.join("")}\r\n`);
    pipeline(browser, behind, browser, () => {});
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  works.afterwards(async () => server.close().closeAllConnections());
  front.url = `http://127.0.0.1:${server.address().port}`;
  return front;
}

test("an old app is replaced, but only once the train stands", async ({ works }) => {
  const { gateway, loco, terminal, page } = await oneTerminal(works);
  loco.drive(5);
  await expect(page.locator(".speed b")).toHaveText("5");
  const front = await olderBuildOf(works, gateway);
  await page.goto(`${front.url}/driver/210`);
  await terminal.startShift();
  await untilStoredForOffline(page);
  await expect(page.getByText("An update will start once the train stands")).toBeVisible();

  front.isOld = false;
  await expect.poll(() => page.evaluate(() => caches.keys())).toEqual([`yardwatch-${front.build}`]);
  await expect(page.locator("html")).toHaveAttribute("data-build", "older");
  loco.drive(0);
  await expect(page.locator("html")).toHaveAttribute("data-build", front.build);
  await terminal.shows("gateway", "clear");
  await expect(page.getByRole("button", { name: "End shift" })).toBeVisible();
});

test("an old yard is replaced", async ({ works }) => {
  const yard = join(works.folder, "yard.toml");
  const file = parse(await readFile(STEELWORKS, "utf8"));
  await writeFile(yard, stringify(file));
  const { gateway, loco, terminal, page } = await oneTerminal(works, {}, yard);
  await terminal.startShift();
  await gateway.kill();
  file.zone.find(({ id }) => id === loco.zone.id).name = "Renamed line";
  await writeFile(yard, stringify(file));
  await gateway.start();
  await expect(page.getByText("Renamed line")).toBeVisible();
  await terminal.shows("gateway", "clear");
});
