// An operator's way through the center in Chromium, from a new center to a closed VF alarm.
// Arguments: the sinode program, the first administrator's link, the width, a folder for screenshots.
"use strict";

const assert = require("node:assert/strict");
const { execFile, execFileSync } = require("node:child_process");
const { promisify } = require("node:util");
const { chromium } = require("playwright-core");

const [sinode, invitation, width, folder] = process.argv.slice(2);
const center = new URL(invitation).origin;
const PASSWORD = "a long password for this test";
const run = promisify(execFile);

async function main(browser) {
  const page = await browser.newPage({ viewport: { width: Number(width), height: 850 } });
  page.setDefaultTimeout(60_000);
  const problems = [];
  page.on("pageerror", (error) => problems.push(error.message));
  page.on("console", (message) => /Content Security/.test(message.text()) && problems.push(message.text()));
  page.on("request", (request) => request.url().startsWith(center) || problems.push(request.url()));
  // Keeps the latest sound that the page has started.
  await page.addInitScript(() => {
    const start = AudioBufferSourceNode.prototype.start;
    AudioBufferSourceNode.prototype.start = function (...rest) {
      window.sound = this;
      return start.apply(this, rest);
    };
  });
  const press = (name, within = page) => within.getByRole("button", { name }).first().click();
  const shoot = async (name) => {
    await page.screenshot({ path: `${folder}/${width}-${name}.png`, fullPage: true });
    const overflow = await page.evaluate(() => document.documentElement.scrollWidth - innerWidth);
    assert(overflow <= 0, `${name} is ${overflow} px too wide`);
  };

  await page.goto(invitation);
  for (const field of await page.locator("input[type=password]").all()) await field.fill(PASSWORD);
  await shoot("invitation");
  await page.locator("main form button").click();
  await press("Sign out");

  await page.locator("[name=name]").fill("admin");
  await page.locator("[name=password]").fill(PASSWORD);
  await shoot("login");
  await press("Sign in");
  await page.getByRole("heading", { name: "Alarms", exact: true }).waitFor();

  await page.goto(`${center}/patients/new`);
  await page.locator("main [name=name]").fill("Synthetic patient");
  await page.locator("main [name=phone]").fill("+15550100");
  await shoot("new-patient");
  await page.locator("main form button").click();
  await press(/enrol/i);
  const code = (await page.locator("main").innerText()).match(/\b[0-9A-Z]{4,}(-[0-9A-Z]{4,})+\b/)[0];
  await shoot("enrolment");
  const token = (await run(sinode, ["enrol", code, "--center", center])).stdout.trim();

  await page.goto(center);
  await page.locator("#link.live").waitFor();
  await page.getByRole("heading", { name: "Alarms", exact: true }).click();
  await shoot("quiet-board");
  const replay = `monitor --replay vt-vf.hea --speed max --db ${width}.db --location 43.3183,-1.9812`;
  await run(sinode, [...replay.split(" "), "--center", center], { env: { ...process.env, SINODE_TOKEN: token } });

  // It comes with no reload, stands first, and sounds.
  const first = page.locator("[data-study]").first();
  await first.filter({ hasText: /ventricular fibrillation/i }).waitFor();
  await page.waitForFunction(() => window.sound?.context.state === "running" && window.sound.buffer.getChannelData(0).some(Boolean));
  assert.match(await first.innerText(), /Synthetic patient/);
  await first.locator('a[href="tel:+15550100"]').waitFor();
  await first.locator('a[href*="43.3183"]').waitFor();
  await page.waitForFunction(() => document.querySelector("[data-study] img").naturalWidth > 0);
  await shoot("board");

  const study = await first.getAttribute("data-study");
  await first.locator(`a[href="/alarms/${study}"]`).first().click();
  await press("Acknowledge");
  await page.getByText(/acknowledged by admin/i).first().waitFor();
  await page.locator("[name=note]").fill("Ambulance <b>sent</b>");
  await press("Add note");
  await page.getByText("Ambulance <b>sent</b>").waitFor();
  await shoot("alarm");

  // A call for help that comes while the operator writes cannot be closed unseen.
  const id = (await (await page.request.get(`${center}/alarms/${study}/xml`)).text()).match(/studyID="([^"]+)"/)[1];
  const session = `<RecordingSession><Alarm followUpOf="${id}"/></RecordingSession>`;
  await fetch(`${center}/v1/studies`, {
    method: "POST",
    headers: { Authorization: `Bearer ${token}`, "Idempotency-Key": "help", "Content-Type": "application/xml" },
    body: `<ECGStudy alarm="false" purpose="answerNeedHelp"><Record>${session}</Record></ECGStudy>`,
  });
  await page.getByRole("button", { name: "Acknowledge" }).waitFor();
  await press("Close alarm");
  await page.getByText("raised again before you pressed").waitFor();
  await press("Close alarm");
  await page.waitForLoadState();
  await page.goto(center);
  assert.equal(await page.locator(`[data-study="${study}"]`).count(), 0);
  await page.goto(`${center}/?closed`);
  await page.locator(`[data-study="${study}"]`).filter({ hasText: /closed by admin/i }).waitFor();

  await page.goto(`${center}/patients`);
  await shoot("patients");
  await page.getByRole("link", { name: "Synthetic patient" }).click();
  await page.locator('a[href*="/recordings/"]').first().waitFor();
  await shoot("patient");
  for (const name of ["notifications", "users", "account", "audit"]) {
    await page.goto(`${center}/${name}`);
    await shoot(name);
  }
  await page.getByText(/closed an alarm/i).first().waitFor();
  assert.deepEqual(problems, []);

  // Even a page that tells of a problem sounds for the alarm that is left.
  await page.goto(`${center}/nowhere`);
  await page.waitForFunction(() => window.sound && /^\(\d+\)/.test(document.title));

  await page.goto(center);
  await page.locator("#link.live").waitFor();
  console.log("stop the center");
  await page.locator("#stale").waitFor();
  await shoot("lost");
}

(async () => {
  const browser = await chromium.launch({
    executablePath: execFileSync("sh", ["-c", "command -v chromium"]).toString().trim(),
    args: ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"],
  });
  try {
    await main(browser);
  } finally {
    await browser.close();
  }
})();
