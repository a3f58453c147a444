// Watches for alarms on every page: keeps its live parts current, sounds while any alarm is
// unacknowledged, and says loudly when it cannot.
"use strict";

(() => {
  const BETWEEN_REFRESHES_MS = 330;
  const REFRESH_ANYWAY_MS = 10000;
  // The center sends an event every 3 seconds.
  const GIVE_UP_MS = 8000;
  const RENEW_MS = 600000;
  const RETRY_MS = 1000;
  const LONGEST_PRESS_MS = 1500;
  const REACTION_MS = 600;

  const [link, stale, muted, waiting] = ["link", "stale", "muted", "waiting"].map((id) => document.getElementById(id));
  const clock = new Intl.DateTimeFormat("en-GB", { timeStyle: "long" });
  const title = document.title;
  const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

  let alarms = { count: 0, worst: null };
  let liveAt = new Date();
  // A page that tells of a problem does not know whether anyone is signed in.
  const mayBeGuest = document.querySelector(".menu") === null;
  const trouble = { stream: false, page: false, session: mayBeGuest };
  const isLost = () => (trouble.stream || trouble.page) && !(mayBeGuest && trouble.session);

  function showState() {
    const lost = isLost();
    const text = trouble.session
      ? "You are signed out: new alarms will not appear. "
      : `Connection lost: new alarms will not appear. This page is from ${clock.format(liveAt)}, and keeps trying.`;
    if (!lost) liveAt = new Date();
    else if (!stale.textContent.startsWith(text)) {
      stale.textContent = text;
      if (trouble.session) stale.append(Object.assign(document.createElement("a"), { href: "/login", textContent: "Sign in" }));
    }
    stale.hidden = !lost;
    link.hidden = mayBeGuest && trouble.session;
    link.className = lost ? "lost" : "live";
    link.textContent = lost ? "Not live" : "Live";
    waiting.hidden = alarms.count === 0;
    waiting.className = `group-${alarms.worst}`;
    waiting.textContent = alarms.count;
    document.title = `${lost ? "NOT UPDATING · " : ""}${alarms.count ? `(${alarms.count}) ` : ""}${title}`;
    sound();
  }

  // Sound. A looping buffer goes on in a hidden tab, whose timers the browser slows.

  // Each is a pitch in hertz, when its beeps start, and its length, in seconds.
  const TUNES = {
    1: [880, [0, 0.2, 0.4, 0.8, 1], 2.5],
    2: [660, [0, 0.3, 0.6], 5],
    3: [520, [0, 0.3], 12],
    lost: [330, [0, 0.15, 0.6, 0.75], 4],
  };
  const BEEP_S = 0.15;
  const audio = new AudioContext();
  let playing = null;

  function sound() {
    const worst = alarms.count ? Math.min(alarms.worst, 3) : null;
    const name = isLost() && worst !== 1 ? "lost" : worst;
    if (name === (playing?.name ?? null)) return;
    playing?.source.stop();
    playing = null;
    if (name === null) return;
    const [hertz, starts, length] = TUNES[name];
    const rate = audio.sampleRate;
    const buffer = audio.createBuffer(1, length * rate, rate);
    const samples = buffer.getChannelData(0);
    for (const start of starts) {
      for (let i = 0; i < BEEP_S * rate; i++) {
        const swell = Math.sin((Math.PI * i) / (BEEP_S * rate));
        samples[Math.round(start * rate) + i] = 0.6 * swell * Math.sin((2 * Math.PI * hertz * i) / rate);
      }
    }
    playing = { name, source: new AudioBufferSourceNode(audio, { buffer, loop: true }) };
    playing.source.connect(audio.destination);
    playing.source.start();
  }

  // The notice moves the page, so it waits for a press to end.
  async function showMuted() {
    await released();
    muted.hidden = audio.state === "running" || (mayBeGuest && trouble.session);
  }
  audio.addEventListener("statechange", showMuted);
  setTimeout(showMuted, 300);
  for (const type of ["click", "keydown"]) addEventListener(type, () => audio.resume(), true);

  // Live parts. They are changed in place, so focus, typing, selections and images stay.

  let pressedAt = -Infinity;
  addEventListener("pointerdown", () => (pressedAt = performance.now()), true);
  for (const type of ["pointerup", "pointercancel"]) {
    addEventListener(type, () => (pressedAt = performance.now() - LONGEST_PRESS_MS + 50), true);
  }
  async function released() {
    while (performance.now() - pressedAt < LONGEST_PRESS_MS) await pause(25);
  }

  // A form's own properties can be hidden by its fields' names.
  const idOf = (node) => node.getAttribute?.("id") ?? "";
  const kindOf = (node) => `${node.nodeName} ${idOf(node)} ${node.getAttribute?.("name") ?? ""}`;

  function morph(old, next) {
    // An alarm's form keeps the round that it was opened with. Whoever is typing a note may not
    // have seen that the alarm has come again, and must not be able to close it.
    if (old.isEqualNode(next) || old.matches?.("#response [name=round]")) return;
    if (old.nodeType !== Node.ELEMENT_NODE) return void (old.nodeValue = next.nodeValue);
    const isTheUsers = (name) => name === "open" && old.nodeName === "DETAILS";
    for (const name of old.getAttributeNames()) {
      if (!next.hasAttribute(name) && !isTheUsers(name)) old.removeAttribute(name);
    }
    for (const { name, value } of next.attributes) {
      if (old.getAttribute(name) !== value && !isTheUsers(name)) old.setAttribute(name, value);
    }
    const spare = new Map();
    for (const child of old.childNodes) {
      const kind = kindOf(child);
      if (!spare.has(kind)) spare.set(kind, []);
      spare.get(kind).push(child);
    }
    const children = [...next.childNodes].map((child) => {
      const kept = spare.get(kindOf(child))?.shift();
      if (kept) morph(kept, child);
      return kept ?? child;
    });
    for (const gone of [...spare.values()].flat()) gone.remove();
    let place = old.firstChild;
    for (const child of children) {
      if (child === place) place = place.nextSibling;
      else old.insertBefore(child, place);
    }
  }

  // A click meant for one alarm must not acknowledge another that has just slid under the pointer.
  let displaced = null;
  addEventListener("click", (event) => {
    const button = event.target.closest?.("[data-study] button");
    if (button && displaced && button !== displaced.button && performance.now() < displaced.until) event.preventDefault();
  });

  function swap(page) {
    const focused = document.activeElement;
    const aimedAt = document.querySelector("[data-study] button:hover");
    const top = aimedAt?.getBoundingClientRect().top;
    for (const old of document.querySelectorAll("[id][data-live]")) {
      const next = page.getElementById(idOf(old));
      if (next) morph(old, next);
    }
    if (aimedAt && aimedAt.getBoundingClientRect().top !== top) {
      displaced = { button: aimedAt, until: performance.now() + REACTION_MS };
    }
    if (focused?.isConnected && focused !== document.activeElement) focused.focus({ preventScroll: true });
  }

  async function get(address, method) {
    const options = { method, redirect: "manual", signal: AbortSignal.timeout(GIVE_UP_MS) };
    const reply = await fetch(address, options);
    trouble.session = reply.type === "opaqueredirect" || reply.status === 401;
    if (!reply.ok) throw new Error(`status ${reply.status}`);
    return reply.text();
  }

  let isWanted = false;
  let isRefreshing = false;
  async function refresh() {
    isWanted = document.querySelector("[id][data-live]") !== null;
    if (isRefreshing) return;
    isRefreshing = true;
    while (isWanted) {
      isWanted = false;
      const rest = pause(BETWEEN_REFRESHES_MS);
      try {
        const page = new DOMParser().parseFromString(await get(location.href, "GET"), "text/html");
        await released();
        swap(page);
        trouble.page = false;
      } catch {
        trouble.page = isWanted = true;
      }
      showState();
      await (trouble.page ? pause(RETRY_MS) : rest);
    }
    isRefreshing = false;
  }

  // The stream of events.

  let source;
  let timer;
  function connect() {
    source = new EventSource("/events");
    const expect = () => {
      clearTimeout(timer);
      timer = setTimeout(lose, GIVE_UP_MS);
    };
    const hear = (event) => {
      expect();
      alarms = JSON.parse(event.data);
      trouble.stream = trouble.session = false;
      showMuted();
      if (event.type === "alarms") refresh();
      showState();
    };
    for (const type of ["alarms", "alive"]) source.addEventListener(type, hear);
    // Leaving the page breaks the stream too, which is no cause for alarm.
    source.onerror = () => {
      disconnect();
      timer = setTimeout(lose, 300);
    };
    expect();
  }

  function disconnect() {
    clearTimeout(timer);
    source.close();
  }

  function lose() {
    disconnect();
    trouble.stream = true;
    showState();
    // A stream does not say why it failed; a page does.
    get("/", "HEAD").catch(() => {}).then(showState);
    timer = setTimeout(connect, RETRY_MS);
  }

  addEventListener("pagehide", disconnect);
  addEventListener("pageshow", (event) => event.persisted && connect());
  setInterval(refresh, REFRESH_ANYWAY_MS);
  // Only a request renews the session, and a page with no live part makes no other.
  setInterval(() => get("/", "HEAD").catch(() => {}), RENEW_MS);
  const section = `/${location.pathname.split("/")[1].replace("alarms", "")}`;
  for (const item of document.querySelectorAll(".menu a")) {
    if (item.pathname === section) item.setAttribute("aria-current", "page");
  }
  connect();
})();
