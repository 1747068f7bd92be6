// Every tab of the control room passes axe, for both roles, in both languages, by day and by night.

import { readFile } from "node:fs/promises";

import { Brakes } from "../support/brakes.js";
import { ControlRoom, twoTrains } from "../support/control.js";
import { STEELWORKS, expect, expectAccessible, test } from "../support/test.js";

// Every role meets every language and theme, and every language meets every theme.
const LOOKS = [
  ["supervisor", "en-GB", "light"],
  ["supervisor", "ja-JP", "dark"],
  ["viewer", "en-GB", "dark"],
  ["viewer", "ja-JP", "light"],
];

/** What shows once a tab has its data, where that is more than a section. */
const FILLED = { plan: ".gantt .move", stops: ".plot" };

/** A gateway that has something to show on every tab. */
async function busyWorks(works) {
  const { gateway, clients } = await twoTrains(works, 200);
  await new Brakes(clients[1], "217").apply(5, 4, 0.1);
  const orders = await readFile(STEELWORKS.replace("yard.toml", "orders.toml"), "utf8");
  const [taps, charges] = ["plant,start\nBF1,0:15", "converter,pretreat,deslag\nCV2,B,yes"];
  await gateway.api("POST", "/api/plan/orders", { orders, taps, charges });
  clients[0].publish("yardwatch/loco/210/fix", "{broken");
  return gateway;
}

async function checkEveryTab(page, gateway, account) {
  for (const [path, content] of [["/setup", "a[href='/ca.crt']"], ["/control", ".login form"]]) {
    await page.goto(gateway.url + path);
    await expect(page.locator(content)).toBeVisible();
    await expectAccessible(page);
  }
  const room = await new ControlRoom(page).open(gateway, { name: account.name, password: account.password });
  await room.find("210");
  const links = page.getByRole("navigation").getByRole("link");
  await expect(links).toHaveCount(account.role === "supervisor" ? 12 : 9);
  for (const tab of await links.evaluateAll((all) => all.map(({ href }) => href.split("/").pop()))) {
    await room.tab(tab);
    await expect(page.locator(FILLED[tab] ?? "main .section").first()).toBeVisible();
    await test.step(tab, () => expectAccessible(page));
  }
}

test("every tab has no serious finding", async ({ works }) => {
  test.slow();
  const gateway = await busyWorks(works);
  for (const [role, locale, colorScheme] of LOOKS) {
    const account = { name: `${role}-${locale}`, password: "only for these tests", role };
    await gateway.api("POST", "/api/accounts", account);
    await gateway.api("POST", "/api/actions", { action: "emergency_stop", near: null });
    const page = await (await works.context({ locale, colorScheme })).newPage();
    await test.step(`${role}, ${locale}, ${colorScheme}`, () => checkEveryTab(page, gateway, account));
    await page.close();
  }
});
