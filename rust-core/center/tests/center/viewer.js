// Works the ECG viewer in Chromium. Arguments: the viewer's address, and a folder for screenshots.
// The recording starts at 09:00:00 and has signal from 56 s: sinus rhythm at 72 bpm with samples
// missing from 62 to 63 s, VT at 86 s, and VF at 101 s.
"use strict";
const assert = require("node:assert/strict");
const { execFileSync } = require("node:child_process");
const { chromium } = require("playwright-core");
const [address, pictures] = process.argv.slice(2);

async function work(browser, name, mm, options) {
  const context = await browser.newContext({ ...options, timezoneId: "Asia/Tokyo" });
  await context.addCookies([{ name: "sinode", value: "admin", url: new URL(address).origin }]);
  const page = await context.newPage(), faults = [], paper = page.locator("#paper");
  page.on("pageerror", (error) => faults.push(error.message));
  const button = (name) => page.getByRole("button", { name, exact: true });
  const frames = () => page.evaluate(() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done))));
  const drawn = () => page.waitForSelector("#paper[aria-busy=false]").then(frames);
  const left = async () => Number(await page.getAttribute("#overview", "aria-valuenow"));
  const near = (value, wanted, by) => assert(Math.abs(value - wanted) <= by, `${name}: ${value} is not ${wanted}`);
  const input = await context.newCDPSession(page);
  async function drag(fromX, fromY, dx, dy) {
    await paper.scrollIntoViewIfNeeded();
    const box = await paper.boundingBox(), [x, y] = [box.x + fromX, box.y + fromY];
    if (options.hasTouch) {
      const touch = (type, ...touchPoints) => input.send("Input.dispatchTouchEvent", { type, touchPoints });
      await touch("touchStart", { x, y });
      for (const part of [0.5, 1]) await touch("touchMove", { x: x + dx * part, y: y + dy * part });
      await touch("touchEnd");
    } else {
      await page.mouse.move(x, y);
      await page.mouse.down();
      await page.mouse.move(x + dx, y + dy, { steps: 2 });
      await page.mouse.up();
    }
    await frames();
  }

  await page.goto(`${address}?at=0`);
  await drawn();
  assert.equal(await left(), 56, "it opens on signal");
  assert.match(await page.textContent("#shown"), /^1 Mar, 09:00:56\.0 to /);
  // Only the tips of R waves reach 0.7 mV above the baseline, and so their spacing shows the speed.
  const peaks = await paper.evaluate((canvas, mm) => {
    const y = Math.round((44 + (canvas.clientHeight - 65) * 0.58 - 7 * mm) * devicePixelRatio), found = [];
    const row = canvas.getContext("2d").getImageData(0, y, canvas.width, 1).data;
    for (let x = 0; x < canvas.width; x++) {
      const at = x / devicePixelRatio / mm;
      if (row[4 * x] < 90 && at > (found.at(-1) ?? 6) + 5) found.push(at);
    }
    return found;
  }, mm);
  near((peaks[4] - peaks[0]) / 4, (25 * 60) / 72, 1);

  await drag(250, 150, -50 * mm, 0);
  near(await left(), 58, 0.02);
  await paper.press("ArrowRight");
  near(await left(), 59, 0.02);
  await frames();
  const isPink = (s) => paper.evaluate((canvas, x) => {
    const [red, , blue] = canvas.getContext("2d").getImageData(x * devicePixelRatio, 100 * devicePixelRatio, 1, 1).data;
    return red > blue;
  }, (10 + (s - 59) * 25) * mm);
  assert.deepEqual([await isPink(61.5), await isPink(62.5)], [true, false], "missing samples are not bare paper");
  await button("Earlier").click();
  assert((await left()) < 56);
  await button("Zoom out").click();
  await drawn();
  await paper.screenshot({ path: `${pictures}/viewer-${name}-gaps.png` });
  await paper.hover();
  await page.keyboard.down("Control");
  await page.mouse.wheel(0, -300);
  await page.keyboard.up("Control");
  await page.locator("#speed", { hasText: /^25 mm\/s/ }).waitFor();

  await page.getByRole("link", { name: /ventricular tachycardia/i }).click();
  await drawn();
  assert((await left()) > 83 && (await left()) < 86);
  await button("Zoom in").click();
  await button("More gain").click();
  await button("Calipers").click();
  await drag(120, 200, 20 * mm, -10 * mm);
  assert.equal(await page.textContent("#measured"), "400 ms · 150 bpm · 0.50 mV");
  await button("Zoom out").click();
  await button("Less gain").click();
  await drag(120, 180, 20 * mm, -10 * mm);
  assert.equal(await page.textContent("#measured"), "800 ms · 75 bpm · 1.00 mV");

  const picture = () => frames().then(() => paper.evaluate((canvas) => canvas.toDataURL()));
  const plain = await picture();
  await button("Wave limits").click();
  assert((await picture()) !== plain, "wave limits are drawn");
  const before = await left();
  await page.getByRole("textbox", { name: /^Annotation/ }).fill(`Onset, seen on a ${name}`);
  await button("Annotate").click();
  await page.getByRole("link", { name: `Onset, seen on a ${name}` }).waitFor();
  await drawn();
  assert.equal(await left(), before, "the view outlasts a post");

  await page.getByLabel("Your diagnosis").fill(`Sustained VT that turns into VF (${name})`);
  await page.getByLabel("I sign this as admin").check();
  await button("Sign diagnosis").click();
  await page.locator(".diagnosis", { hasText: `(${name})` }).getByText("Signed by admin").waitFor();
  await drawn();
  await drag(60, 190, 20 * mm, -12 * mm);
  await page.screenshot({ path: `${pictures}/viewer-${name}.png`, fullPage: true });
  assert(await page.evaluate(() => document.documentElement.scrollWidth) <= options.viewport.width, "the page fits");
  await page.getByText("Withdraw…").click();
  await button("Withdraw this diagnosis").click();
  await page.locator("del", { hasText: `(${name})` }).waitFor();

  await page.route("**/signal?*", (route) => route.abort());
  await page.reload();
  await page.getByText("The ECG could not be loaded").waitFor();
  await page.unroute("**/signal?*");
  await button("Try again").click();
  await drawn();
  assert(await page.locator("#unloaded").isHidden());
  assert.deepEqual(faults, []);
  await context.close();
}

(async () => {
  const browser = await chromium.launch({
    executablePath: execFileSync("which", ["chromium"], { encoding: "utf8" }).trim(),
    args: ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"],
  });
  try {
    await work(browser, "desktop", 4, { viewport: { width: 1280, height: 900 } });
    await work(browser, "phone", 3, { viewport: { width: 390, height: 844 }, deviceScaleFactor: 2, hasTouch: true, isMobile: true });
  } finally {
    await browser.close();
  }
})();
