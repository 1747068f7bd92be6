// Takes the manual's pictures of the terminal, at the example works.

import { join } from "node:path";

import { ROOT } from "../../support/processes.js";
import { STEELWORKS, expect, readZones, test } from "../../support/test.js";

test("terminal", async ({ works }) => {
  const gateway = await works.serve(STEELWORKS);
  const [zone] = readZones(STEELWORKS).filter(({ id }) => id === "T1");
  const [own, other] = [works.loco("217", zone, 30), works.loco("210", zone, zone.length - 8)];
  own.consist = { cars: 1, mode: "pushing" };
  await Promise.all([own, other].map((loco) => loco.sendJson(gateway)));
  const terminal = await works.terminal(gateway, own, { viewport: { width: 960, height: 640 }, reducedMotion: "reduce" });
  const take = (/** @type {string} */ name) => terminal.page.screenshot({ path: join(ROOT, `docs/images/terminal-${name}.png`) });
  await terminal.startShift("4711");
  own.drive(8);
  await expect(terminal.page.locator(".speed b")).toHaveText("8");
  await expect(terminal.page.locator(".arrow")).toHaveAttribute("d", /Z/);
  await terminal.shows("gateway", "clear");
  await take("calm");
  other.drive(-8);
  await expect(terminal.page.getByRole("heading", { level: 2 })).toHaveText(/, 4\d m$/, { timeout: 60_000 });
  await take("warning");
});

test("coupling", async ({ works }) => {
  const gateway = await works.serve(STEELWORKS);
  const [zone] = readZones(STEELWORKS).filter(({ id }) => id === "T1");
  const loco = works.loco("217", zone, 40);
  await loco.sendJson(gateway);
  const terminal = await works.terminal(gateway, loco, { viewport: { width: 960, height: 640 }, reducedMotion: "reduce" });
  await terminal.startShift("4711");
  loco.drive(3);
  await expect.poll(() => loco.offset).toBeGreaterThan(46);
  loco.drive(0);
  for (const [torpedo, ahead] of Object.entries({ T12: 22.5, T13: 52.5 })) {
    await gateway.act({ action: "place_torpedo", torpedo, zone: zone.id, offset_m: loco.offset + ahead });
  }
  await expect(terminal.page.getByText("Coupled to T12?")).toBeVisible();
  await terminal.page.screenshot({ path: join(ROOT, "docs/images/terminal-coupling.png") });
});
