// Editing a yard on its map.

import { readFileSync } from "node:fs";
import { join } from "node:path";

import { ControlRoom } from "../support/control.js";
import { ROOT } from "../support/processes.js";
import { expect, expectAccessible, readZones, test } from "../support/test.js";
import { writeParallelTracks } from "../support/yard.js";

const SAMPLES = join(ROOT, "gateway/tests/samples");

test.use({ viewport: { width: 1440, height: 860 } });

async function openEditor(works, page, yard) {
  const gateway = await works.serve(yard);
  const room = await new ControlRoom(page).open(gateway);
  await room.tab("yard");
  const makeLive = async () => {
    await room.press("Make live");
    await room.confirm("Make live");
    await expect(room.section("Yard")).toContainText("This is the live yard");
    return (await gateway.api("GET", "/api/yard")).file;
  };
  return { gateway, room, makeLive };
}

/** After a search the map has two pixels to the metre, and what was found is in its middle. */
async function metresFromMiddle(page) {
  const { x, y, width, height } = await page.getByRole("application").boundingBox();
  return (east, north) => [x + width / 2 + 2 * east, y + height / 2 - 2 * north];
}

test("track is drawn, moved, split, joined and deleted, with undo and over a reload", async ({ works, page }) => {
  const { room, makeLive } = await openEditor(works, page, writeParallelTracks(works.folder, ["Main"]));
  const hasTracks = (count) => expect(room.section("Yard")).toContainText(`Tracks: ${count},`);
  await room.find("Main");
  await room.press("Draw");
  const at = await metresFromMiddle(page);
  for (const [east, north] of [[0, 0], [60, 12], [140, 12]]) await page.mouse.click(...at(east, north));
  await room.press("Finish track");
  await hasTracks(3);
  await room.press("Undo");
  await hasTracks(1);
  await room.press("Redo");

  // Its end is dropped on the main line, which makes a loop.
  await room.press("Move");
  await page.mouse.move(...at(140, 12));
  await page.mouse.down();
  await page.mouse.move(...at(170, 0), { steps: 5 });
  await page.mouse.up();
  await hasTracks(4);
  await room.press("Split");
  await page.mouse.click(...at(-30, 0));
  await hasTracks(5);
  await room.press("Select");
  await page.mouse.click(...at(-30, 0));
  await room.press("Make one track of the two");
  await hasTracks(4);

  await room.press("Select several");
  await page.mouse.click(...at(60, 12));
  await page.mouse.click(...at(90, 0));
  await expect(room.card.getByRole("heading")).toHaveText("2 tracks");
  await room.card.getByLabel("Speed limit").fill("6");
  await room.card.getByLabel("Cover").selectOption("roof");
  await room.press("Apply", room.card);
  await expectAccessible(page);
  await room.press("Delete", room.card);
  await hasTracks(2);
  await expect(room.section("Doubts")).toContainText("does the track end here?");
  await page.keyboard.press("Control+z");
  await hasTracks(4);

  for (const [tool, east] of [["Stop mark", -20], ["Sign", 0], ["Beacon", 190], ["Detector", 205]]) {
    await room.press(tool);
    await page.mouse.click(...at(east, 0));
  }
  await room.card.getByLabel("Id").fill("East gate");
  await room.press("Apply", room.card);
  await page.locator("summary", { hasText: "Thresholds" }).click();
  await page.getByLabel("Warning margin").fill("90");
  await room.press("Save");
  await room.isTold("advisory_m");
  await page.getByLabel("Warning margin").fill("35");
  await room.press("Save");

  await page.reload();
  const file = await makeLive();
  expect(file.node.map(({ passes }) => passes.length).sort()).toEqual([0, 0, 2, 2]);
  expect(file.zone.filter((zone) => zone.covered && zone.speed_limit_kmh === 6)).toHaveLength(2);
  expect([file.beacon.length, file.detector[0].id, file.alerts.warning_m]).toEqual([1, "East gate", 35]);
  expect(Math.abs(file.stop[0].signs_m[0])).toBeCloseTo(20, -0.5);
});

test("a newer map is shown first, and a doubt is settled by its button", async ({ works, page }) => {
  const { room, makeLive } = await openEditor(works, page, writeParallelTracks(works.folder, ["Main"]));
  const upload = (files) => page.getByLabel("Start from a map").setInputFiles(files);
  await upload(join(SAMPLES, "maps/overshoot.geojson"));
  await room.press("Make a junction", room.section("Doubts"));
  await expect(room.section("Doubts")).not.toContainText("neither a node nor a bridge");
  await room.pause();
  await room.press("Trains can also turn", room.section("Doubts"));
  await expect(room.section("Yard")).toContainText("Tracks: 5,");

  const map = JSON.parse(readFileSync(join(SAMPLES, "maps/overshoot.geojson"), "utf8"));
  const line = (properties, ...coordinates) => ({ type: "Feature", properties, geometry: { type: "LineString", coordinates } });
  map.features.unshift(line({}, [134.80764208, 34.72], [134.809, 34.7201]), line({ highway: "service" }, [134.8, 34.721], [134.81, 34.721]));
  await upload({ name: "newer.geojson", mimeType: "text/plain", buffer: Buffer.from(JSON.stringify(map)) });
  await expect(room.section("Map")).toContainText("tracks added (1)");
  await expect(room.section("Map")).toContainText("lines that are not marked as track (1)");
  await expect(room.section("Yard")).toContainText("Tracks: 5,");
  await room.press("Take these changes");
  await expect(room.section("Yard")).toContainText("Tracks: 6,");
  expect((await makeLive()).node.filter(({ passes }) => passes.length === 4)).toHaveLength(1);

  await upload(["shp", "dbf", "prj"].map((ending) => join(SAMPLES, `maps/plane-5/siding.${ending}`)));
  await expect(room.section("Yard")).toContainText("Tracks: 3, 0.4 km");
});

test("a picture lies under the map, and a survey moves the track to the drives", async ({ works, page }) => {
  const yard = writeParallelTracks(works.folder, ["Main"]);
  const { room, makeLive } = await openEditor(works, page, yard);
  const hasPicture = () =>
    page.locator("canvas").first().evaluate((canvas) => {
      const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
      return data.some((green, at) => at % 4 === 1 && green > data[at - 1] + 30 && green > data[at + 1] + 30 && data[at + 2] > 100);
    });
  await page.locator("summary", { hasText: "Picture" }).click();
  await page.getByLabel("Lay a picture").setInputFiles(join(SAMPLES, "maps/aerial.png"));
  await room.isTold("does not say where it lies");
  expect(await hasPicture()).toBe(false);
  await page.getByLabel("Lay a picture").setInputFiles(["png", "wld", "prj"].map((ending) => join(SAMPLES, `maps/aerial.${ending}`)));
  await expect.poll(hasPicture).toBe(true);
  await page.reload();
  await expect.poll(hasPicture).toBe(true);

  // Six trips, all 2 m north of the drawn line.
  const [zone] = readZones(yard);
  const rows = Array.from({ length: 1200 }, (_, step) => {
    const { lat, lon } = zone.at(Math.abs(((step * 5) % 2000) - 1000));
    return `${1_772_438_400 + 2 * step},${lat + 2 / 111_000},${lon},1`;
  });
  const drives = { name: "drives.csv", mimeType: "text/csv", buffer: Buffer.from(["time,lat,lon,accuracy_m", ...rows].join("\n")) };
  await page.locator("summary", { hasText: "Survey" }).click();
  await room.press("Survey from the journal");
  await room.isTold("no fix of a moving train");
  await page.getByLabel("Survey from GNSS files").setInputFiles(drives);
  await expect(page.getByRole("checkbox", { name: "Move the whole map 2.0 m" })).toBeChecked();
  await page.getByRole("checkbox", { name: "map's error" }).uncheck();
  await room.press("Make the ticked corrections");
  const file = await makeLive();
  expect((file.zone[0].shape[0][1] - 35) * 111_000).toBeCloseTo(2, 1);
  expect(file.map_error_m).toBeUndefined();
});

test("a device's last message is shown beside what was made of it", async ({ works, page }) => {
  const yard = writeParallelTracks(works.folder, ["Main"]);
  const gateway = await works.serve(yard);
  await new ControlRoom(page).open(gateway);
  const loco = works.loco("210", readZones(yard)[0], 100);
  await loco.sendNmea(gateway);
  const other = works.loco("217", readZones(yard)[0], 900);
  other.overrides = { lat: "<b>north</b>" };
  await other.sendJson(gateway);
  await page.locator("summary", { hasText: "Last messages" }).click();
  const messages = page.locator(".messages > li");
  await expect(messages.filter({ hasText: "loco/210" })).toContainText(/\$GPRMC.*"lat":35/);
  await expect(messages.first()).toContainText(/<b>north<\/b>.*no readable `lat`/);
  await expectAccessible(page);
});
