// Who is kept out, as a browser meets it.

import { once } from "node:events";
import { createServer } from "node:http";

import { mosquittoArguments } from "../support/loco.js";
import { run } from "../support/processes.js";
import { peersHeard, twoTerminals } from "../support/scenes.js";
import { Terminal } from "../support/terminal.js";
import { STEELWORKS, SUPERVISOR, expect, test } from "../support/test.js";

/** Runs in a page: says hello as `loco`, sends `message`, and gives the first answer of that `kind`. */
function ask({ url, loco, message, kind }) {
  return new Promise((resolve) => {
    const socket = new WebSocket(`${url.replace("http", "ws")}/api/ws`);
    socket.onopen = () => {
      socket.send(JSON.stringify({ hello: { protocol: 1, loco } }));
      if (message) socket.send(JSON.stringify(message));
    };
    socket.onmessage = ({ data }) => {
      const answer = JSON.parse(data)[kind];
      if (answer) resolve(answer);
      if (answer) socket.close();
    };
    socket.onerror = () => resolve("refused");
  });
}

test("a tablet gets in only by an unused code, and only as its own locomotive", async ({ works, page }) => {
  const gateway = await works.serve(STEELWORKS);
  const { url } = gateway;
  const terminal = new Terminal(page);
  const enter = async (on, code) => {
    await on.getByLabel("Enrolment code").fill(code);
    await on.getByRole("button", { name: "Enrol" }).click();
  };
  await terminal.open(`${url}/driver/210`);
  await enter(page, "AAAA-AAAA");
  await expect(page.getByRole("alert")).toHaveText("That code is wrong, used or too old.");
  await terminal.shows("alone", "unknown");
  expect(await page.evaluate(ask, { url, loco: "210", kind: "welcome" })).toBe("refused");

  const code = await gateway.enrolmentCode("210");
  await enter(page, code.toLowerCase());
  await terminal.shows("gateway", "unknown");

  const second = await (await works.context()).newPage();
  await second.goto(url);
  await enter(second, code);
  await expect(second.getByRole("alert")).toHaveText("That code is wrong, used or too old.");

  const action = { action: "set_consist", loco: "217", consist: { cars: 0, mode: "towing" } };
  const answer = await page.evaluate(ask, { url, loco: "210", message: { act: { id: 1, action } }, kind: "acted" });
  expect(answer.refusal).toContain("may not");
  expect(await page.evaluate(ask, { url, loco: null, kind: "dismissed" })).toBe("forbidden");
  await page.goto(`${url}/driver/217`);
  await expect(page.getByRole("heading", { name: "This tablet belongs to 210" })).toBeVisible();
  await terminal.shows("alone", "unknown");
});

test("a revoked tablet is shut out by the gateway and by its peer", async ({ works }) => {
  const { gateway, terminals } = await twoTerminals(works, 200);
  const { tablets } = await gateway.api("GET", "/api/access");
  await gateway.api("DELETE", `/api/tablets/${encodeURIComponent(tablets.find(({ loco }) => loco === "217").name)}`);
  await expect(terminals[1].page.getByRole("heading", { name: "Enrol this tablet" })).toBeVisible();
  await terminals[1].shows("alone", "unknown");
  await expect.poll(() => peersHeard(gateway)).toEqual([]);
  await gateway.kill();
  await terminals[0].shows("alone", "unknown");
});

test("other origins, inline scripts, wrong passwords and other devices' topics are refused", async ({ works }) => {
  const gateway = await works.serve(STEELWORKS);
  const { url } = gateway;
  const context = await works.context();
  await gateway.logIn(context);
  const page = await context.newPage();

  await test.step("a page from another port, though the browser is logged in", async () => {
    await page.goto(url);
    expect(await page.evaluate(ask, { url, loco: null, kind: "welcome" })).toHaveProperty("identity");
    const other = createServer((_, response) => response.end()).listen(0, "127.0.0.1");
    await once(other, "listening");
    works.afterwards(async () => other.close().closeAllConnections());
    await page.goto(`http://127.0.0.1:${other.address().port}`);
    expect(await page.evaluate(ask, { url, loco: null, kind: "welcome" })).toBe("refused");
  });

  await test.step("a script that is not one of the app's files", async () => {
    await page.goto(url);
    await expect(page.addScriptTag({ content: "window.ran = true" })).rejects.toThrow("Content Security Policy");
    works.errors.length = 0;
  });

  await test.step("a device with no password, and one that speaks for another locomotive", async () => {
    const publish = (login, loco) => {
      const message = ["-t", `yardwatch/loco/${loco}/consist`, "-m", '{"cars":1,"mode":"towing"}'];
      return run("mosquitto_pub", [...mosquittoArguments(login), ...message]);
    };
    await expect(publish({ url: gateway.brokerUrl }, "210")).rejects.toThrow("Connection Refused");
    const device = await gateway.device("loco/210");
    await publish(device, "217").catch(() => {});
    await publish(device, "210");
    const accepted = async () => {
      const { sources } = await gateway.api("GET", "/api/health");
      return sources.filter((source) => source.accepted > 0).map(({ source }) => source);
    };
    await expect.poll(accepted).toEqual(["loco/210"]);
  });

  await test.step("a wrong password, and soon any more tries", async () => {
    const data = { ...SUPERVISOR, password: "not the password" };
    const statuses = [];
    while (statuses.length < 20 && statuses.at(-1) !== 429) {
      statuses.push((await context.request.post(`${url}/api/login`, { data })).status());
    }
    expect([...new Set(statuses)]).toEqual([401, 429]);
  });
});
