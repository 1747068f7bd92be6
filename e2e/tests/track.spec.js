// "Which track are you on?"

import { untilStoredForOffline } from "../support/scenes.js";
import { expect, expectAccessible, readZones, test } from "../support/test.js";
import { writeParallelTracks } from "../support/yard.js";

/** 210 stands on the middle one of three tracks, with fixes that cannot tell them apart. */
async function unsure(works) {
  const yard = writeParallelTracks(works.folder, ["Slag <b>line</b>", "Sidings", "Sidings"]);
  const gateway = await works.serve(yard);
  const loco = works.loco("210", readZones(yard)[1], 500);
  loco.overrides = { accuracy_m: 3 };
  await loco.sendJson(gateway);
  const terminal = await works.terminal(gateway, loco);
  await terminal.startShift();
  const question = terminal.page.getByRole("region", { name: "Which track are you on?" });
  await expect(question).toBeVisible();
  const given = async () => {
    const records = await gateway.api("GET", "/api/journal/records/action");
    return records.filter(({ body }) => body.action === "set_track").map(({ body }) => body.zone).reverse();
  };
  return { gateway, loco, terminal, page: terminal.page, question, given };
}

test("a standing driver names the track with one tap, and can correct it after a reload", async ({ works }) => {
  const { gateway, loco, terminal, page, question, given } = await unsure(works);
  const eastward = ["Slag <b>line</b>", "Sidings T2", "Sidings T3"];
  const facesEast = (await question.innerText()).includes("facing east");
  await expect(question.locator(".tracks button")).toHaveText(facesEast ? eastward : eastward.toReversed());
  await page.getByRole("button", { name: "Emergency stop" }).click({ trial: true });
  await expectAccessible(page);
  for (const [width, height] of [[360, 640], [740, 360], [1180, 820]]) {
    await page.setViewportSize({ width, height });
    for (const button of await question.getByRole("button").all()) await expect(button).toBeInViewport({ ratio: 0.99 });
  }

  await terminal.press("Not now");
  await expect(question).toBeHidden();
  await page.getByRole("button", { name: "Which track are you on?" }).dblclick();
  await question.getByRole("button", { name: "Slag" }).dblclick();
  await expect.poll(given).toEqual(["T1"]);
  await expect(page.locator(".track-answer small")).toHaveText("You chose Slag <b>line</b>");

  await page.reload();
  await terminal.press("You chose Slag <b>line</b> Change track");
  await gateway.api("POST", "/api/actions", { action: "emergency_stop", near: null });
  await terminal.shows("gateway", "warning");
  await expect(question).toBeHidden();
  await gateway.api("POST", "/api/actions", { action: "end_emergency_stop" });
  await terminal.press("Sidings T2");
  await expect.poll(given).toEqual(["T1", "T2"]);

  loco.drive(6);
  await expect(page.locator(".track-question, .track-answer")).toHaveCount(0);
});

for (const [kmh, outcome, delivered] of [
  [0, "is delivered once", ["T2"]],
  [9, "is dropped when the train moves", []],
]) {
  test(`an answer that a dying gateway never got ${outcome}`, async ({ works }) => {
    const { gateway, loco, terminal, page, given } = await unsure(works);
    await untilStoredForOffline(page);
    gateway.freeze();
    await terminal.press("Sidings T2");
    await gateway.kill();
    await page.reload();
    await expect(page.getByText("not sent yet")).toBeVisible();

    loco.drive(kmh);
    await expect(page.getByText("not sent yet")).toBeVisible({ visible: kmh === 0 });
    loco.drive(0);
    await gateway.start();
    await terminal.shows("gateway", "clear");
    await expect(page.locator(kmh === 0 ? ".track-answer" : ".track-question, .track-answer")).toBeVisible();
    await expect(page.getByText("not sent yet")).toBeHidden();
    expect(await given()).toEqual(delivered);
  });
}
