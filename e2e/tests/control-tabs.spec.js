// The addresses of the control room's tabs, and the language of what it is told.

import { ControlRoom } from "../support/control.js";
import { STEELWORKS, expect, test } from "../support/test.js";

test("each address opens its tab, and one that is not offered opens the live tab", async ({ works, page }) => {
  const gateway = await works.serve(STEELWORKS);
  const room = await new ControlRoom(page).open(gateway);
  const expectTab = async (slug, section) => {
    await expect(room.section(section)).toBeVisible();
    await expect(page.locator("nav [aria-current]")).toHaveAttribute("href", `/control/${slug}`);
  };
  for (const [address, slug, section] of [
    ["crossings", "crossings", "Detectors"],
    ["journal/", "journal", "Actions"],
    ["no-such-tab", "live", "Track conditions"],
    ["access", "access", "Accounts"],
  ]) {
    await page.goto(`${gateway.url}/control/${address}`);
    await expectTab(slug, section);
  }
  await room.tab("yard");
  await expectTab("yard", "Versions");
  await page.goBack();
  await expectTab("access", "Accounts");

  const viewer = { name: "kim", password: "only for these tests" };
  await gateway.api("POST", "/api/accounts", { ...viewer, role: "viewer" });
  await room.open(gateway, viewer);
  await page.goto(`${gateway.url}/control/access`);
  await expectTab("live", "Track conditions");
});

test("a refusal is shown in the user's language if it has a typed reason", async ({ works, page }) => {
  const room = await new ControlRoom(page).open(await works.serve(STEELWORKS));
  await room.press("日本語");
  const error = "locomotive 210 has not been heard of";
  const reason = { code: "refusal-unknown-loco", values: [["loco", "210"]], english: error };
  for (const [json, shown] of [
    [{ error, reason }, "機関車 210 からの報告はありません"],
    [{ error }, error],
  ]) {
    await page.route("**/api/actions", (route) => route.fulfill({ status: 422, json }));
    await room.press("状態を設定");
    await room.isTold(shown);
    await room.pause();
  }
});

test("a tab that was left stops drawing its map", async ({ works, page }) => {
  const room = await new ControlRoom(page).open(await works.serve(STEELWORKS));
  const countFrames = async () => {
    const original = requestAnimationFrame;
    let frames = 0;
    globalThis.requestAnimationFrame = (draw) => (frames++, original(draw));
    await new Promise((done) => setTimeout(done, 500));
    globalThis.requestAnimationFrame = original;
    return frames;
  };
  for (const tab of ["live", "crossings", "reports", "yard", "replay"]) {
    await room.tab(tab);
    await expect(page.getByRole("application").first()).toBeVisible();
    await room.tab("journal");
    await expect(room.section("Actions")).toBeVisible();
    expect(await page.evaluate(countFrames), tab).toBe(0);
  }
});
