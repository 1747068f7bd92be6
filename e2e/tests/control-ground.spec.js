// What the supervisor does about people, work sites and dangers.

import mqtt from "mqtt";

import { ControlRoom } from "../support/control.js";
import { Terminal } from "../support/terminal.js";
import { STEELWORKS, expect, expectAccessible, readZones, test } from "../support/test.js";
import { PHONE } from "../support/walker.js";

test("a phone is enrolled with a code from the control room, and says when it was hidden", async ({ works, page }) => {
  const gateway = await works.serve(STEELWORKS);
  const room = await new ControlRoom(page).open(gateway);
  await room.tab("access");
  await page.getByLabel("Person", { exact: true }).fill("sato");
  await room.press("Enrol a phone");
  const [, code] = (await page.getByText("Code for sato").textContent()).match(/: (\S+)/);

  const phone = new Terminal(await (await works.context(PHONE)).newPage());
  await phone.open(`${gateway.url}/driver`);
  await phone.page.getByLabel("Enrolment code").fill(code);
  await phone.press("Enrol");
  await expect(phone.page).toHaveURL(/\/person\/sato$/);
  await phone.startShift();
  await expect(phone.page.getByText("Not protected. No position.")).toBeVisible();
  await phone.page.evaluate(() => {
    Object.defineProperty(document, "hidden", { value: true, configurable: true });
    document.dispatchEvent(new Event("visibilitychange"));
  });
  await expect(phone.page.getByRole("heading", { level: 2 })).toHaveText("The terminal was hidden");
});

test("the supervisor enters a site, gives a tag's wearer a train, and clears a derailment", async ({ works, page }) => {
  const gateway = await works.serve(STEELWORKS);
  await page.setViewportSize({ width: 1440, height: 860 });
  const room = await new ControlRoom(page).open(gateway);
  await room.find("L-11");
  await room.press("Begin a work site here");
  await room.find("L-12");
  await room.card.getByLabel("Holder").fill("kato");
  await room.card.getByLabel("Work", { exact: true }).fill("Welding");
  await room.press("Enter the request");
  await room.press("Grant");
  await page.reload();
  await expect(room.section("Work sites")).toContainText("Welding · granted");

  const { url, ...login } = await gateway.device("torpedo/T9", "person/kato");
  const tags = await mqtt.connectAsync(url, { ...login, reconnectPeriod: 0 });
  works.afterwards(() => tags.endAsync(true));
  const fix = { time: new Date().toISOString(), ...readZones(STEELWORKS)[0].at(200), accuracy_m: 1 };
  await tags.publishAsync("yardwatch/person/kato/fix", JSON.stringify(fix));
  await tags.publishAsync("yardwatch/torpedo/T9/fix", JSON.stringify({ ...fix, tilt: true }));
  await room.section("People").locator("summary").click();
  await room.section("People").getByLabel("Locomotive").fill("210");
  await room.press("Set their train");
  await expect(room.section("People")).toContainText("Works with 210");
  await expect(room.section("Dangers")).toContainText("T9 is tilted");
  await expectAccessible(page);

  for (const [section, button] of [["Dangers", "Clear"], ["Work sites", "End"]]) {
    await room.pause();
    await room.press(button, room.section(section));
    await room.confirm(button);
    await expect(room.section(section)).toBeHidden();
  }
});
