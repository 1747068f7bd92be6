// A visitor to the demo breaks a detector, and a supervisor resets a crossing.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";

import { BINARY, kill } from "../support/processes.js";
import { STEELWORKS, expect, expectAccessible, test } from "../support/test.js";

const crossingRow = (page, id) =>
  page.getByRole("region", { name: "Crossings" }).locator("tbody", { hasText: id });

test("a crossing runs degraded while a visitor has its detector broken", async ({ works, page }) => {
  const demo = spawn(BINARY, ["demo", "--json", "--listen", "127.0.0.1:0"], { stdio: ["ignore", "pipe", "ignore"] });
  works.afterwards(() => kill(demo));
  const [greeting] = await once(createInterface(demo.stdout), "line");
  await page.goto(`http://${JSON.parse(greeting).http}/control/crossings`);
  const shore = crossingRow(page, "Shore-Road");
  await expect(shore).toContainText("Network");

  const detector = page.getByRole("region", { name: "Detectors" }).locator("tbody", { hasText: "Shore-1" });
  await detector.getByRole("button").click();
  await expect(shore).toContainText("Degraded");
  await expect(shore).toContainText("Shore-1: Reports a fault");
  await expect(crossingRow(page, "Mill-Road")).toContainText("Local");
  await expectAccessible(page);

  await detector.getByRole("button").click();
  await expect(detector).toContainText("Working");
});

test("after a restart a road stays shut until a supervisor resets its crossing", async ({ works, page }) => {
  const gateway = await works.serve(STEELWORKS);
  await gateway.api("POST", "/api/actions", { action: "set_rail", condition: "wet" });
  await gateway.kill();
  await gateway.start();
  await gateway.logIn(page.context());
  await page.goto(`${gateway.url}/control/crossings`);
  const furnace = crossingRow(page, "Furnace-Road");
  await expect(furnace).toContainText(/Failure\s*Warning/);
  await expect(page.getByRole("button", { name: "Break / mend" })).toHaveCount(0);

  await furnace.getByRole("button").click();
  await page.getByRole("button", { name: "Reset" }).click();
  await page.getByRole("alertdialog").or(page.getByRole("dialog")).getByRole("button", { name: "Reset" }).click();
  await expect(furnace).toContainText(/Local\s*Open/);

  await page.goto(`${gateway.url}/control/journal`);
  await expect(page.getByText("Crossing Furnace-Road declared clear")).toBeVisible();
});
