import { readFile } from "node:fs/promises";

import { ControlRoom } from "../support/control.js";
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
  await expect(page.getByRole("region", { name: "Taps", exact: true })).toContainText("no charge has been ordered");
  await press("Add a charge");
  await expect(page.locator(".gantt .step")).toHaveCount(7);

  await card.getByRole("button", { name: "Cannot" }).click();
  await expect(card).toContainText("You said that you cannot");
  await expect(page.getByRole("region", { name: "Locomotives", exact: true })).toContainText("Its driver cannot");
  await expect(page.getByText("no working locomotive").first()).toBeVisible();
  await card.getByRole("button", { name: "Ready again" }).click();
  await expect(card).toContainText("Run light to T");

  const setService = async (label) => {
    await page.getByRole("region", { name: "Locomotives", exact: true }).getByLabel("State").selectOption({ label });
    await press("Set");
  };
  await setService("Failed");
  await expect(card).toContainText("Out of service");
  await expect(card).not.toContainText("Your turn");
  await setService("Working");
  await expect(card).toContainText("Run light to T");

  await page.goto("about:blank");
  await terminal.page.waitForFunction(() => navigator.serviceWorker.controller?.state === "activated");
  await gateway.kill();
  await terminal.page.reload();
  await expect(card).toContainText("Run light to T");
  await expect(card).toContainText("As last heard");
});

/** Pastes `text` into a cell, as from a spreadsheet. */
const paste = (cell, text) =>
  cell.evaluate((element, text) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", text);
    element.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
  }, text);

test("a works is dispatched with no file, from places on the map and rows from a spreadsheet", async ({ works, page }) => {
  const gateway = await works.serve(STEELWORKS);
  await works.loco("211", readZones(STEELWORKS).find((zone) => zone.id === "R1"), 22).sendJson(gateway);
  const room = await new ControlRoom(page).open(gateway);
  await room.tab("plan");
  await expect(room.section("Start dispatch")).toContainText("no plants or sidings yet");

  await room.tab("yard");
  const places = { BF1A: ["Furnace", "BF1"], CV1A: ["Converter", "CV1"], CV2A: ["Converter", "CV2"], T1: ["Siding", "T1"], R1: ["Refuge", "R1"] };
  for (const [zone, [label, name]] of Object.entries(places)) {
    await room.find(zone);
    await room.card.getByLabel("Dispatch uses it as").selectOption({ label });
    await room.card.getByLabel("Called").fill(name);
    await room.press("Set use", room.card);
  }
  await room.press("Make live");
  await room.confirm("Make live");
  await expect.poll(async () => (await gateway.api("GET", "/api/yard")).file.place?.length).toBe(5);
  for (const [index, torpedo] of ["T21", "T22", "T23"].entries()) {
    await gateway.act({ action: "place_torpedo", torpedo, zone: "T1", offset_m: 228 - 30 * index });
    await gateway.act({ action: "torpedo", torpedo, order: { set_load: "empty" } });
  }

  await room.tab("plan");
  await page.getByLabel("Locomotives, such as").fill("211");
  await page.getByLabel("Minutes to fill a torpedo").fill("20");
  await page.getByLabel("Minutes at a converter").fill("15");
  await room.press("Draft it");
  await room.press("Release");
  await room.isTold("Done: Release");

  const [taps, charges] = [room.section("Taps"), room.section("Charges")];
  const inMinutes = (minutes) => new Date(Date.now() + minutes * 60_000).toISOString();
  const rows = `Night shift\r\nId\tFurnace\tStart\r\nN1\tBF1\t${inMinutes(40)}\r\nN2\tBF1\t${inMinutes(120)}\r\n`;
  await paste(taps.getByLabel("Id of the new row"), rows.replace("N2\tBF1", "N2\tBF9"));
  await room.isTold("BF9");
  await expect(taps.getByRole("rowheader")).toHaveCount(0);
  for (const text of [rows, rows]) await paste(taps.getByLabel("Id of the new row"), text);
  await paste(charges.getByLabel("Id of the new row"), "K1\tCV1\nK2\tCV1\n");
  await expect(taps.getByRole("rowheader")).toHaveText(["N1", "N2"]);
  await expect(charges.getByRole("row", { name: /K2/ })).toContainText(/T2\d.*Planned/);

  await taps.getByLabel("Minutes of N2").fill("45");
  await taps.getByLabel("Minutes of N2").press("Enter");
  await expect.poll(async () => (await gateway.api("GET", "/api/taps"))[1].order.minutes).toBe(45);
  await room.press("Add an outage");
  await expect(charges).toContainText("Moved to CV2");

  await room.section("What if").getByLabel("Without locomotive").selectOption("211");
  await room.press("Try it");
  await expect(room.section("What if").getByRole("row", { name: /Locomotives needed/ })).toContainText("1 (has 1)1 (has 0)");
  await expect(page.getByText("Not everything can be done")).toHaveCount(0);
  await expectAccessible(page);

  await room.press("Cancel", taps.getByRole("row", { name: /N2/ }));
  await room.confirm("Change the orders");
  await page.reload();
  await expect(taps.getByRole("rowheader")).toHaveText(["N1"]);
  await expect(charges).toContainText("no tap has been ordered for it");
});
