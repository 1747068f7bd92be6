// From a map file to a live yard, by clicking.

import { ControlRoom } from "../support/control.js";
import { STEELWORKS, expect, readZones, test } from "../support/test.js";

/** A switch, and a stub that is joined to nothing. */
const MAP = {
  type: "FeatureCollection",
  features: [
    [[135, 35], [135.002, 35]],
    [[135.002, 35], [135.004, 35]],
    [[135.002, 35], [135.004, 35.0002]],
    [[135, 34.9996], [135.001, 34.9997]],
  ].map((coordinates) => ({ type: "Feature", properties: {}, geometry: { type: "LineString", coordinates } })),
};

test("a map is uploaded, corrected and made live, and the old yard still replays", async ({ works, page }) => {
  const gateway = await works.serve(STEELWORKS);
  const room = await new ControlRoom(page).open(gateway);
  const oldName = (await gateway.api("GET", "/api/yard")).file.name;
  const upload = (name, text) =>
    page.getByLabel("Start from a map").setInputFiles({ name, mimeType: "text/plain", buffer: Buffer.from(text) });
  await room.tab("yard");
  await upload("notes.txt", "not a map");
  await room.isTold("notes.txt");
  await upload("east-sidings.geojson", JSON.stringify(MAP));
  await expect(room.section("Yard")).toContainText("This is a draft");
  await expect(room.section("Doubts")).toContainText("not joined");
  await room.press("日本語");
  await expect(room.section("要確認")).toContainText("最大の線路網につながっていない");
  await room.press("English");

  // The search brings the switch to the middle of the map, where a click finds it again.
  const { node: nodes } = await gateway.api("POST", "/api/yards/import?name=map.geojson", MAP);
  const points = nodes.find((node) => node.passes.length === 2);
  await room.find(points.id);
  await room.press("Close", room.card);
  await page.getByRole("application").click();
  await expect(room.card.getByRole("checkbox", { checked: true })).toHaveCount(2);
  await room.card.getByRole("checkbox", { checked: true }).first().click();
  await expect(room.card).toContainText("no train can pass this node");
  await room.card.getByLabel("Clearance point").fill("42");
  await room.press("Set", room.card);
  await room.card.getByLabel("Name").fill("東 1 号");
  await room.press("Rename", room.card);

  await room.tab("live");
  await room.tab("yard");
  await room.press("Make live");
  await room.confirm("Make live");
  await expect(page.getByRole("heading", { level: 1 })).toHaveText("east-sidings");
  await expect(room.section("Versions").getByRole("rowheader")).toHaveText(["east-sidings", oldName]);
  const live = (await gateway.api("GET", "/api/yard")).file.node.find(({ id }) => id === points.id);
  expect([live.name, live.passes.length, live.clearance_m]).toEqual(["東 1 号", 1, 42]);

  await room.tab("replay");
  await expect(page.getByRole("link", { name: "Yard file" })).toHaveAttribute("href", /yards\/[\w-]+\//);
  await room.find(readZones(STEELWORKS)[0].id);
});

test("Make live shows what would be lost, and undoes no other supervisor's change", async ({ works, page }) => {
  const gateway = await works.serve(STEELWORKS);
  const room = await new ControlRoom(page).open(gateway);
  const { file } = await gateway.api("GET", "/api/yard");
  const upload = async () => {
    const map = { name: "east.geojson", mimeType: "text/plain", buffer: Buffer.from(JSON.stringify(MAP)) };
    await page.getByLabel("Start from a map").setInputFiles(map);
    await expect(room.section("Yard")).toContainText("This is a draft");
  };
  await room.tab("yard");
  await upload();
  await room.press("Make live");
  for (const text of ["level crossings will be removed", "Stop marks removed", "speed limit will change"]) {
    await expect(page.getByRole("dialog")).toContainText(text);
  }
  await gateway.api("POST", "/api/yards", { ...file, name: "Changed meanwhile" });
  await room.confirm("Make live");
  await room.isTold("was made live after this draft was begun");

  await expect(room.section("Versions")).toContainText("Changed meanwhile");
  await room.press("Discard draft");
  await expect(page.getByRole("heading", { level: 1 })).toHaveText("Changed meanwhile");
  await gateway.api("POST", "/api/actions", { action: "place_torpedo", torpedo: "TP7", zone: "T1", offset_m: 50 });
  await upload();
  await room.press("Make live");
  await room.isTold("The draft has no track for TP7");
  expect((await gateway.api("GET", "/api/yard")).file.name).toBe("Changed meanwhile");
});
