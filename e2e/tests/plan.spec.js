import { readFile } from "node:fs/promises";

import { STEELWORKS, expect, expectAccessible, readZones, test } from "../support/test.js";

const csv = (name, text) => ({ name, mimeType: "text/csv", buffer: Buffer.from(`\ufeff${text}`, "utf16le") });

test("a plan goes from uploaded orders to the driver's card, and follows what happens", async ({ works, page }) => {
  const gateway = await works.serve(STEELWORKS);
  const loco = works.loco("211", readZones(STEELWORKS).find((zone) => zone.id === "R1"), 22);
  await loco.sendJson(gateway);
  const terminal = await works.terminal(gateway, loco);
  await terminal.startShift();
  await gateway.logIn(page.context());
  await page.goto(`${gateway.url}/control/plan`);
  const press = (name) => page.getByRole("button", { name, exact: true }).click();

  const example = await readFile(STEELWORKS.replace("yard.toml", "orders.toml"), "utf8");
  const orders = example.replace(/.*id = "21[23]".*\n/g, "");
  await page.getByLabel("Orders (TOML)", { exact: true }).fill(orders.replace('"BF1A"', '"nowhere"'));
  await press("Make a plan");
  await expect(page.getByText('the yard has no zone "nowhere"')).toBeVisible();

  await page.getByLabel("Orders (TOML)", { exact: true }).fill(orders);
  await page.getByLabel("Upload: Taps").setInputFiles(csv("taps.csv", "plant;start\r\nBF1;0:15\r\n"));
  await page.getByLabel("Upload: Charges").setInputFiles(csv("charges.csv", "converter,pretreat,deslag\nCV2,B,yes"));
  await expect(page.getByLabel("Charges (CSV, optional)", { exact: true })).toHaveValue(/CV2,B,yes/);
  await expect(page.getByLabel("Taps (CSV, optional)", { exact: true })).toHaveValue(/BF1;0:15/);
  await press("Make a plan");
  await expect(page.locator(".gantt .step")).toHaveCount(4);
  await expect(page.getByRole("region", { name: "Hot metal" })).toContainText(/CV2.*−\d+.°C/);
  await page.locator(".gantt .move.haul").nth(1).click();
  await expect(page.getByRole("region", { name: "Route" })).toContainText(/211: TP\d+ from BF1 to PT/);
  await expectAccessible(page);

  const card = terminal.page.getByRole("region", { name: "Job" });
  await expect(card).toHaveCount(0);
  await press("Release");
  await expect(card).toContainText("Your turn: go to T");
  await expect(card).toContainText(/Take empty TP\d+ from T\d to BF1/);

  await press("Add a tap");
  await expect(page.getByText("Revision 1, because a tap was added")).toBeVisible();
  await expect(page.locator(".gantt .step")).toHaveCount(7);
  await press("Set");
  await expect(card).toContainText("Out of service");
  await expect(page.getByText("no working locomotive").first()).toBeVisible();

  await page.goto("about:blank");
  await terminal.page.waitForFunction(() => navigator.serviceWorker.controller?.state === "activated");
  await gateway.kill();
  await terminal.page.reload();
  await expect(card).toContainText("Run light to T");
  await expect(card).toContainText("As last heard");
});
