// Every screen of the terminal passes axe, in both languages, by day and by night.

import { oneTerminal } from "../support/scenes.js";
import { expect, expectAccessible, test } from "../support/test.js";

/** Checks what is on the screen in all four looks, and leaves it as it was. */
async function check(page) {
  for (const button of ["日本語", "夜間表示", "English", "Day colours"]) {
    await page.getByRole("button", { name: button }).click();
    await expectAccessible(page);
  }
}

test("the terminal has no serious finding", async ({ works }) => {
  const { gateway, loco, terminal, page } = await oneTerminal(works, { reducedMotion: "reduce" });
  await test.step("start", () => check(page));
  await terminal.startShift();
  await test.step("calm", () => check(page));
  await terminal.press(/^Consist/);
  await page.locator(".car.add").first().click();
  await test.step("consist", () => check(page));
  await terminal.press("Done");

  await gateway.kill();
  await expect(page.getByText("Alone: no gateway")).toBeVisible();
  await test.step("alone", () => check(page));
  await terminal.press("Emergency stop");
  await terminal.press("No link: use the radio");
  await terminal.shows("alone", "warning");
  await test.step("warning", () => check(page));

  await loco.fallSilent();
  // An open terminal would renew its cookie on finding the gateway again.
  await page.goto("about:blank");
  await gateway.start();
  await page.context().clearCookies();
  await page.goto(`${gateway.url}/driver/21%2B0`);
  await expect(page.getByRole("alert").first()).toContainText("“21+0” is not a locomotive's id");
  await expect(page.getByLabel("Enrolment code")).toBeVisible();
  await test.step("home", () => check(page));
  await expect(page.locator("body")).toHaveAttribute("data-level", "unknown");
});
