// Whatever could silence a terminal is loud about it.

import { oneTerminal } from "../support/scenes.js";
import { expect, test } from "../support/test.js";

const heading = (page) => page.getByRole("heading", { level: 2 });

async function expectLoud(terminal, title, cause) {
  const before = (await terminal.vibrations()).length;
  await cause();
  await expect(terminal.page.getByRole("heading", { name: title })).toBeVisible();
  await expect.poll(async () => (await terminal.vibrations()).length).toBeGreaterThan(before);
}

test("blocked sound, a hidden page and sleep each fill the screen until they are dealt with", async ({ works }) => {
  const { gateway, terminal, page } = await oneTerminal(works);
  // A desktop browser does none of these by itself, so the page is told what a tablet's would tell it.
  await page.evaluate(() => {
    const resume = AudioContext.prototype.resume;
    const contexts = new Set();
    let isBlocked = false;
    AudioContext.prototype.resume = function () {
      contexts.add(this);
      return isBlocked ? Promise.reject(new Error("not allowed")) : resume.call(this);
    };
    window.blockSound = () => {
      isBlocked = true;
      contexts.forEach((context) => context.suspend());
      addEventListener("pointerdown", () => (isBlocked = false));
    };
    window.setHidden = (value) => {
      Object.defineProperty(document, "hidden", { value, configurable: true });
      document.dispatchEvent(new Event("visibilitychange"));
    };
    window.sleep = (ms) => {
      const now = Date.now;
      Date.now = () => now() + ms;
    };
  });
  await terminal.startShift();
  const reported = async () => (await gateway.api("GET", "/api/health")).tablets[0].status.faults;
  await expect.poll(reported).toEqual([]);

  await expectLoud(terminal, "No sound", () => page.evaluate(() => window.blockSound()));
  await expect.poll(reported).toEqual(["sound_blocked"]);
  await heading(page).click();
  await expect(heading(page)).toHaveCount(0);

  await expectLoud(terminal, "The terminal was hidden", () => page.evaluate(() => window.setHidden(true)));
  await page.evaluate(() => window.setHidden(false));
  await terminal.press("Understood");
  await expect(heading(page)).toHaveCount(0);

  const asleep = Date.now();
  await expectLoud(terminal, "The tablet was asleep", () => page.evaluate(() => window.sleep(60_000)));
  await terminal.shows("gateway", "clear");
  expect(await terminal.levels(asleep)).toContain("unknown");
});

const CRASHES = {
  traps: () => {
    // A module with one function, whose body is `unreachable`: what a Rust panic comes to.
    const bytes = "0061736d0100000001040160000003020100070501016600000a05010300000b";
    const module = new WebAssembly.Module(Uint8Array.from(bytes.match(/../g), (byte) => parseInt(byte, 16)));
    setTimeout(new WebAssembly.Instance(module).exports.f);
  },
  "stops stepping": () => {
    window.watchdog.feed = () => false;
  },
};

for (const [how, crash] of Object.entries(CRASHES)) {
  test(`a wasm module that ${how} is caught by the watchdog`, async ({ works }) => {
    const { terminal, page } = await oneTerminal(works);
    await terminal.startShift();
    await expectLoud(terminal, "Terminal stopped", () => page.evaluate(crash));
    await terminal.shows("alone", "unknown");
    await expect(page.locator("[data-level]")).toHaveCount(1);
    works.errors.length = 0;
    await terminal.press("Restart");
    await terminal.shows("gateway", "clear");
  });
}
