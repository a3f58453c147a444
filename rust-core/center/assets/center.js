// Keeps a page current by fetching it again, and says loudly when it cannot.
"use strict";

const EVERY_MS = 2000;
const GIVE_UP_MS = 5000;

const clock = new Intl.DateTimeFormat("en-GB", { timeStyle: "long" });
const link = document.getElementById("link");
const stale = document.getElementById("stale");
let title = document.title;
let updatedAt = new Date();

// Ages change all the time. Replacing the page for them would spoil a click or a selection.
function withoutAges(main) {
  const copy = main.cloneNode(true);
  copy.querySelectorAll(".age").forEach((age) => age.remove());
  return copy.innerHTML;
}

function show(page) {
  const [current, next] = [document, page].map((root) => root.querySelector("main"));
  if (withoutAges(current) === withoutAges(next)) {
    const ages = next.querySelectorAll(".age");
    current.querySelectorAll(".age").forEach((age, i) => (age.textContent = ages[i].textContent));
  } else {
    const target = (control) => control.href ?? control.form?.action;
    const focused = current.contains(document.activeElement) && target(document.activeElement);
    current.replaceWith(next);
    const controls = [...next.querySelectorAll("a, button")];
    controls.find((control) => target(control) === focused)?.focus({ preventScroll: true });
  }
  title = page.title;
}

function setLive(live) {
  if (live) {
    updatedAt = new Date();
  } else if (stale.hidden) {
    stale.textContent =
      `Not updating: new alarms will not appear. This page is from ${clock.format(updatedAt)}. ` +
      "Check that the center is running; the page keeps trying.";
  }
  stale.hidden = live;
  link.className = live ? "live" : "lost";
  link.textContent = live ? `Live · ${clock.format(updatedAt)}` : "Connection lost";
  document.title = live ? title : `NOT UPDATING · ${title}`;
}

async function refresh() {
  try {
    const reply = await fetch(location.href, { signal: AbortSignal.timeout(GIVE_UP_MS) });
    if (!reply.ok && reply.status !== 404) throw new Error(`status ${reply.status}`);
    show(new DOMParser().parseFromString(await reply.text(), "text/html"));
    setLive(true);
  } catch {
    setLive(false);
  }
  setTimeout(refresh, EVERY_MS);
}

refresh();
