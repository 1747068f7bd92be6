// What the gateway says reaches a supervisor in the supervisor's language.

import { readFile } from "node:fs/promises";

import { ControlRoom } from "../support/control.js";
import { STEELWORKS, expect, test } from "../support/test.js";

test("a refused plan, a refused file and an alarm are shown in Japanese", async ({ works }) => {
  const broker = await works.mosquitto();
  const gateway = await works.serve(STEELWORKS, { broker: broker.url });
  const page = await (await works.context({ locale: "ja-JP" })).newPage();
  const room = await new ControlRoom(page).open(gateway);

  await room.tab("plan");
  const orders = await readFile(STEELWORKS.replace("yard.toml", "orders.toml"), "utf8");
  await page.locator("textarea").first().fill(orders.replace('"BF1A"', '"nowhere"'));
  await page.locator("form:has(textarea) button").last().click();
  await expect(page.getByText('構内に線路 "nowhere" はありません')).toBeVisible();

  await room.tab("yard");
  const empty = { name: "a.osm", mimeType: "text/plain", buffer: Buffer.from("<osm/>") };
  await page.locator("input[type=file]").first().setInputFiles(empty);
  await room.isTold("地図に線路がありません");

  await broker.stop();
  await expect(page.locator(".alarms")).toContainText("MQTT ブローカーに接続できません");
  await room.press("English");
  await expect(page.locator(".alarms")).toContainText("no MQTT broker");
});
