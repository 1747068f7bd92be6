// The live control room: getting in, watching, and giving orders.

import { join } from "node:path";

import { ControlRoom, twoTrains } from "../support/control.js";
import { ROOT } from "../support/processes.js";
import { STEELWORKS, SUPERVISOR, expect, test } from "../support/test.js";

const VIEWER = { name: "visitor", password: "only looks at things" };
const MES = { name: "plant", password: "only orders the iron" };

test("the first supervisor is made, lets others in, and shuts them out", async ({ works, page }) => {
  const gateway = await works.serve(STEELWORKS, { setUp: false });
  const room = new ControlRoom(page);
  await page.goto(`${gateway.url}/control/access`);
  await page.getByLabel("Set-up code").fill(gateway.setupCode);
  await page.getByLabel("Name").fill(SUPERVISOR.name);
  await page.getByLabel("Password").fill(SUPERVISOR.password);
  await room.press("Create account");

  const [tablets, devices, accounts] = ["Tablets", "MQTT devices", "Accounts"].map((name) => room.section(name));
  await tablets.getByLabel("Locomotive").fill("210");
  await room.press("Enrol a tablet");
  const [, code] = (await tablets.getByText("Code for 210").innerText()).match(/: (\S+) \(/);
  await gateway.api("POST", "/api/enrol", { code }, {});
  await devices.getByLabel("Name").fill("points");
  await devices.getByLabel("Sources").fill("switch/+, detector/+");
  await room.press("Add device");
  await expect(devices).toContainText("Password for points");
  for (const [section, left] of [[tablets, "Revoked"], [devices, "None."]]) {
    await room.press("Revoke", section);
    await room.confirm("Revoke");
    await expect(section).toContainText(left);
  }
  await accounts.getByLabel("Name").fill(VIEWER.name);
  await accounts.getByLabel("Password").fill(VIEWER.password);
  await room.press("Save account");
  await expect(accounts.getByRole("row", { name: /visitor Read-only/ })).toBeVisible();

  await room.press("Log out");
  await expect(page.getByRole("button", { name: "Log in" })).toBeVisible();
  await page.getByLabel("Name").fill(VIEWER.name);
  await page.getByLabel("Password").fill("not the password");
  await room.press("Log in");
  await expect(page.getByRole("alert")).not.toBeEmpty();
  await page.getByLabel("Password").fill(VIEWER.password);
  await room.press("Log in");
  await expect(page.getByText("visitor (read-only)")).toBeVisible();
  await expect(page.getByRole("link", { name: /^(Access|Yard)$/ })).toHaveCount(0);
  await expect(page.getByRole("button", { name: /Emergency stop|Set rail/ })).toHaveCount(0);
});

test("an MES account is made on the Access tab, and is told that it has no pages", async ({ works, page }) => {
  const gateway = await works.serve(STEELWORKS);
  const room = await new ControlRoom(page).open(gateway, SUPERVISOR);
  await room.tab("access");
  const accounts = room.section("Accounts");
  await accounts.getByLabel("Name").fill(MES.name);
  await accounts.getByLabel("Password").fill(MES.password);
  await accounts.getByLabel("Role").selectOption("mes");
  await room.press("Save account");
  await expect(accounts.getByRole("row", { name: /plant MES/ })).toBeVisible();

  await room.press("Log out");
  await expect(page.getByRole("button", { name: "Log in" })).toBeVisible();
  await page.getByLabel("Name").fill(MES.name);
  await page.getByLabel("Password").fill(MES.password);
  await room.press("Log in");
  await expect(page.getByText("has no pages in the control room")).toBeVisible();
  await expect(page.getByRole("navigation")).toHaveCount(0);
  await room.press("Log out");
  await expect(page.getByRole("button", { name: "Log in" })).toBeVisible();
});

test("orders reach a tablet, outlive a crash, and are on record", async ({ works, page }) => {
  const { gateway, zone, locos, clients } = await twoTrains(works, 200);
  const room = await new ControlRoom(page).open(gateway);
  const terminal = await works.terminal(gateway, locos[0]);
  await terminal.shows("gateway", "clear");

  await room.press("Emergency stop");
  await room.confirm("Emergency stop");
  await terminal.shows("gateway", "warning");
  await room.press("End the emergency stop");
  await room.confirm("End the emergency stop");
  await terminal.shows("gateway", "clear");
  await terminal.page.close();

  await room.find(zone.id);
  await room.press("Close track");
  await expect(room.fact("State")).toHaveText("Closed");
  await room.press("Set limit");
  await expect(room.fact("Speed limit")).toHaveText(/^5\.0/);
  await room.card.getByLabel("Torpedo").fill("<b>T9");
  await room.press("Park");
  await room.isTold("Torpedo <b>T9 parked");
  await room.section("Track conditions").getByRole("combobox").selectOption("Wet");
  await room.press("Set rail");
  await room.isTold("Rail condition: Wet");

  await room.find("210");
  await room.card.getByLabel("Cars").fill("2");
  await room.card.getByLabel("Movement").selectOption("pushing");
  await room.press("Correct consist");
  await expect(room.fact("Consist")).toContainText("2 × Loaded");
  await room.press("Correct track");
  await room.isTold(`210 put on track ${zone.label}`);
  clients[1].publish("yardwatch/loco/217/fix", "{broken");
  await expect(room.section("Locomotives")).toContainText(/1 rejected.*bad JSON/);

  await locos[1].fallSilent();
  await gateway.kill();
  await expect(page.getByText("What you see is not live")).toBeVisible();
  await gateway.start();
  await room.open(gateway);
  await expect(room.section("Locomotives").locator("tbody", { hasText: "217" })).toContainText(/Stale|Lost/);
  await expect(room.section("Track conditions")).toContainText(/Closed.*5\.0.*Rail condition: Wet/);
  await room.press("Lift");
  await room.isTold(`Track ${zone.label} reopened`);
  await room.find("<b>T9");
  await room.press("Remove");
  await room.confirm("Remove");
  await expect(room.fact("State")).toHaveText("No longer there");
  await room.find("217");
  await room.press("Sign off");
  await room.confirm("Sign off");
  await expect(room.fact("State")).toHaveText("No longer there");

  await room.tab("journal");
  await expect(room.section("Actions").getByRole("cell", { name: SUPERVISOR.name })).toHaveCount(11);
});

test("the map follows a train, until it is moved by hand", async ({ works, page }) => {
  const { gateway, locos } = await twoTrains(works, 200);
  const room = await new ControlRoom(page).open(gateway);
  const map = page.getByRole("application");
  await room.find("210");
  await room.press("Follow", room.card);
  locos[0].drive(25);
  const { offset } = locos[0];
  await expect.poll(() => locos[0].offset, { intervals: [100] }).toBeGreaterThan(offset + 25);
  locos[0].drive(0);
  await expect(room.fact("Speed")).toHaveText(/^0\.0/);

  // It has run more than its own length, and a click in the middle of the map still finds it.
  await room.press("Close", room.card);
  await map.click();
  await expect(room.card.getByRole("heading")).toContainText("210");
  await expect(room.card.getByRole("button", { name: "Stop following" })).toBeVisible();
  await map.press("ArrowLeft");
  await expect(room.card.getByRole("button", { name: "Follow", exact: true })).toBeVisible();
});

test("a schematic yard is drawn, and worked from the keyboard alone", async ({ works, page }) => {
  const room = await new ControlRoom(page).open(await works.serve(join(ROOT, "examples/three-lines/yard.toml")));
  const tabTo = async (target) => {
    for (let presses = 0; !(await target.evaluate((element) => element === document.activeElement)); presses++) {
      expect(presses).toBeLessThan(60);
      await page.keyboard.press("Tab");
    }
  };
  await tabTo(page.getByRole("searchbox"));
  await page.keyboard.type("h\n");
  await expect(room.card).toBeFocused();
  await tabTo(page.getByRole("button", { name: "Close track" }));
  await page.keyboard.press("Enter");
  await expect(page.getByRole("button", { name: "Reopen track" })).toBeFocused();
  await page.keyboard.press("Escape");
  await expect(room.card).toBeHidden();

  const map = page.getByRole("application");
  const track = () => map.locator("canvas").first().evaluate((canvas) => canvas.toDataURL());
  await tabTo(map);
  for (const key of ["ArrowLeft", "+"]) {
    const before = await track();
    await page.keyboard.press(key);
    await expect.poll(track).not.toBe(before);
  }

  await tabTo(page.getByRole("button", { name: "Emergency stop" }));
  await page.keyboard.press("Enter");
  await expect(page.getByRole("button", { name: "Cancel" })).toBeFocused();
  await page.keyboard.press("Escape");
  await tabTo(page.getByRole("link", { name: "Journal" }));
  await page.keyboard.press("Enter");
  await expect(room.section("Actions").getByRole("rowheader")).toHaveText(["Track H closed"]);
});
