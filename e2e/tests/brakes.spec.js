// The supervisor's part in what the gateway learns of brakes.

import { Brakes } from "../support/brakes.js";
import { ControlRoom, twoTrains } from "../support/control.js";
import { expect, test } from "../support/test.js";

test("worsening brakes raise an alarm, until a supervisor accepts them", async ({ works, page }) => {
  const { gateway, clients } = await twoTrains(works, 200);
  const brakes = new Brakes(clients[0], "210");
  await brakes.apply(5, 10, 0);
  await brakes.apply(8, 16, -0.1);
  const room = await new ControlRoom(page).open(gateway);
  const alarm = page.locator(".alarm", { hasText: "the brakes are getting worse on 210" });
  await expect(alarm).toBeVisible();

  await room.tab("stops");
  await expect(room.section("210")).toContainText("Have them inspected");
  await expect(room.section("210")).toContainText(/Warnings use1\.[56] s, −0\.1/);
  await room.press("Accept as learned");
  await room.confirm("Accept as learned");
  await expect(alarm).toBeHidden();
  await expect(room.section("210")).not.toContainText("Have them inspected");
});
