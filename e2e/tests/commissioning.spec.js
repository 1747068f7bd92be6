// From an empty data folder to a live works, with nothing but a browser and two tablets.

import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";

import { ControlRoom } from "../support/control.js";
import { Terminal } from "../support/terminal.js";
import { SHARED_DATA, SUPERVISOR, expect, expectAccessible, test } from "../support/test.js";
import { Zone } from "../support/yard.js";

test.use({ viewport: { width: 1440, height: 860 } });

/** What an engineer knows by sight: the works' own track, its dead ends, and a long line to drive on. */
async function knowTheWorks(gateway, map) {
  const authorization = `Basic ${btoa(`${SUPERVISOR.name}:${SUPERVISOR.password}`)}`;
  const request = { method: "POST", headers: { authorization }, body: readFileSync(map) };
  const file = await (await fetch(`${gateway.url}/api/yards/import?name=map.osm`, request)).json();
  const legs = (node) => file.zone.filter(({ from, to }) => from === node || to === node);
  const pieceOf = (zone) => {
    const piece = new Set([zone]);
    for (const { from, to } of piece) [from, to].flatMap(legs).forEach((next) => piece.add(next));
    return [...piece];
  };
  const own = file.zone.filter((_, index) => index % 10 === 0).map(pieceOf).sort((a, b) => b.length - a.length)[0];
  own.sort((a, b) => b.length_m - a.length_m);
  const isSpur = ({ from, to }) => legs(from).length === 1 || legs(to).length === 1;
  return { line: own.find((zone) => !isSpur(zone)), spurs: own.filter(isSpur) };
}

test("Steelton is commissioned from its map, and two tablets warn each other", async ({ works, page }, info) => {
  const map = join(SHARED_DATA, "yards/steelton-steelworks.osm");
  test.skip(!existsSync(map), "needs ../shared/data");
  test.setTimeout(240_000);
  const [gateway, room] = [await works.serve(undefined, { setUp: false }), new ControlRoom(page)];
  // A click, a choice, a file or the typing of one field each count as one.
  let actions = 0;
  const act = async (count, work) => {
    actions += count;
    await work();
  };
  const press = (name, within) => act(1, () => room.press(name, within));
  const follow = (name) => act(1, () => page.getByRole("link", { name, exact: true }).last().click());
  const fill = (label, text, on = page) => act(1, () => on.getByLabel(label, { exact: true }).fill(text));
  const find = (zone) => act(2, () => room.find(zone.id));
  const clickMap = () => act(1, () => page.getByRole("application").click());

  await page.goto(`${gateway.url}/control`);
  await fill("Set-up code", gateway.setupCode);
  await fill("Name", SUPERVISOR.name);
  await fill("Password", SUPERVISOR.password);
  await press("Create account");
  await expect(room.section("Yard")).toContainText("There is no yard yet");
  await expectAccessible(page);
  const { line, spurs } = await knowTheWorks(gateway, map);

  await act(1, () => page.getByLabel("Start from a map").setInputFiles(map));
  await expect(room.section("Yard")).toContainText("107.1 km");
  await find(line);
  await press("Keep only track joined to this");
  const doubts = room.section("Doubts").getByRole("listitem");
  await expect(room.section("Yard")).not.toContainText("107.1 km");
  for (let left = await doubts.count(); left > 0; left = await doubts.count()) {
    await room.pause();
    await press("It is right as shown", doubts.first());
    await expect(doubts).toHaveCount(left - 1);
  }

  for (const [index, [use, name]] of [["tap", "BF1"], ["convert", "CV1"]].entries()) {
    await find(spurs[index]);
    await act(1, () => room.card.getByLabel("Dispatch uses it as").selectOption(use));
    await fill("Called", name);
    await press("Set use");
  }
  await press("Stop mark");
  await clickMap();
  await expect(room.card.getByRole("heading")).toHaveText("Stop mark S1");
  await find(line);
  await press("Crossing");
  await clickMap();
  await press("Propose detectors", room.card);
  await expect(room.card).toContainText("Approaches:");
  await page.reload();
  await expect(room.section("Doubts")).toContainText("no doubts");
  await expectAccessible(page);

  await follow("Next: Fleet");
  await fill("Locomotives, parted by commas", "210, 217");
  await fill("Most cars in a train", "1");
  await press("Start in shadow mode");
  await expect(page.getByRole("alert")).toContainText("Shadow mode");

  const zone = new Zone(line);
  const locos = ["210", "217"].map((id, index) => works.loco(id, zone, zone.length / 2 + (index - 0.5) * 330));
  const terminals = [];
  for (const loco of locos) {
    const row = page.getByRole("row", { name: loco.id }).first();
    await press("Get a code", row);
    await expect(row).toContainText("until");
    const [code] = (await row.getByRole("cell").nth(1).innerText()).split(" (");
    const context = await works.context({ viewport: { width: 1180, height: 820 } });
    await loco.carry(context);
    const terminal = new Terminal(await context.newPage());
    await act(1, () => terminal.open(`${gateway.url}/driver/${loco.id}`));
    await act(1, () => terminal.page.getByLabel("Enrolment code").fill(code));
    await act(1, () => terminal.press("Enrol"));
    await act(1, () => terminal.startShift());
    await expect(terminal.page.locator("body")).toContainText("Shadow mode");
    await expect(row).toContainText("Connected");
    terminals.push(terminal);
  }

  await follow("Next: Check");
  await expect(room.section("Check").getByRole("cell", { name: "Tablet", exact: true })).toHaveCount(2);
  await expect(room.section("Check").getByRole("cell", { name: line.name, exact: true })).toHaveCount(2);
  await follow("Next: Go live");
  await expect(room.section("Go live")).toContainText("2 of 2 locomotives");
  await press("Go live");
  await act(1, () => room.confirm("Go live"));
  await expect(room.section("Go live")).toContainText("The works is live");
  console.log(`Commissioning took ${actions} actions.`);
  info.annotations.push({ type: "actions", description: String(actions) });

  await room.tab("live");
  await expect(room.section("Locomotives")).toContainText("Position from its tablet");
  const road = async () => (await gateway.api("GET", "/api/journal/records/crossing")).map(({ body }) => body);
  await expect.poll(async () => (await road())[0]).toMatchObject({ warning: false });
  locos.forEach((loco, index) => loco.drive(index === 0 ? 11 : -11));
  for (const terminal of terminals) {
    await expect(terminal.page.locator("main")).toContainText("Head-on with", { timeout: 60_000 });
    await terminal.shows("gateway", "warning");
  }
  await expect(room.section("Alerts")).toContainText("Head-on with");
  await expect.poll(async () => (await road())[0]).toMatchObject({ warning: true, mode: expect.not.stringMatching("failure") });

  const { file } = await gateway.api("GET", "/api/yard");
  expect([file.place.map(({ id }) => id), file.stop.length]).toEqual([["BF1", "CV1"], 1]);
});
