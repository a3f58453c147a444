// The ECG viewer: draws the paper and the overview bar, and fetches signal as the view moves.
// Times are seconds of the recording, voltages are microvolts, and x and y are CSS pixels.
"use strict";
(() => {
  const $ = (selector) => document.querySelector(selector);
  const root = $("#viewer"), paper = $("#paper"), overview = $("#overview");
  const outline = JSON.parse(root.dataset.outline), duration = outline.duration_s;
  const SPEEDS = [6.25, 12.5, 25, 50, 100], GAINS = [2.5, 5, 10, 20, 40];
  const RISK = { 1: "#b91c1c", 2: "#c2500a", 3: "#a87b00" }, WAVES = { p: "#0b655e", qrs: "#6d28d9", t: "#0369a1" };
  const INK = "#161c26", SOFT = "#515c6c", BLUE = "#1749b3", NOTE = "#0b655e";
  const HEAD = 44, FOOT = 21, GUTTER_MM = 10, MARGIN_S = 45, PATIENCE_MS = 15000;

  const view = { left: 0, speed: 25, gain: 10, waves: false, calipers: false };
  let mark = null; // A point {from}, or the calipers' {from, to}; each end is {s, uv}.
  let stretch = null, fetching = false, failed = false, level = 0, frame = 0;

  // Geometry. A millimetre is a whole number of the screen's own pixels, so the boxes are square and even.
  const clamp = (value, least, most) => Math.max(least, Math.min(most, value));
  const snap = (px) => Math.round(px * devicePixelRatio) / devicePixelRatio;
  let mm, width, height, zero;
  function measure() {
    [width, height] = [paper.clientWidth, paper.clientHeight];
    mm = snap(width < 600 ? 3 : 4);
    zero = snap(HEAD + (height - HEAD - FOOT) * 0.58);
  }
  const seconds = () => (width / mm - GUTTER_MM) / view.speed;
  const xOf = (s) => (GUTTER_MM + (s - view.left) * view.speed) * mm;
  const yOf = (uv) => zero - ((uv - level) / 1000) * view.gain * mm;
  const pointAt = ({ offsetX, offsetY }) => ({
    s: clamp(view.left + (clamp(offsetX, GUTTER_MM * mm, width) / mm - GUTTER_MM) / view.speed, 0, duration),
    uv: level + ((zero - clamp(offsetY, HEAD, height - FOOT)) / mm / view.gain) * 1000,
  });
  const inView = (start, end = start) => end >= view.left && start <= view.left + seconds();

  // The patient's clock, or else the time since the start.
  function clockAt(s) {
    const [since, shows] = outline.clock.findLast(([since]) => since <= s) ?? outline.clock[0] ?? [0, 0];
    return shows + s - since;
  }
  function timeText(s, decimals = 0) {
    const ms = Math.round(clockAt(s) * 1000), iso = new Date(ms).toISOString();
    const hours = outline.clock.length ? iso.slice(11, 13) : Math.floor(ms / 3600000);
    return hours + iso.slice(13, decimals ? 20 + decimals : 19);
  }
  const DAY = new Intl.DateTimeFormat("en-GB", { day: "numeric", month: "short", timeZone: "UTC" });
  const dayText = (s) => (outline.clock.length ? `${DAY.format(clockAt(s) * 1000)}, ` : "");

  // Moving
  function moveTo(left) {
    view.left = clamp(left, 0, Math.max(0, duration - seconds()));
    redraw();
  }
  // Shows a moment with a little of what led to it, and as much signal as there is around it.
  function jumpTo(s) {
    const edges = [0, ...outline.gaps.flatMap((gap) => [gap.start_s, gap.end_s]), duration];
    let best = [0, duration], least = Infinity;
    for (let i = 0; i < edges.length; i += 2) {
      const distance = Math.max(edges[i] - s, s - edges[i + 1], 0);
      if (edges[i + 1] > edges[i] && distance <= least) [best, least] = [[edges[i], edges[i + 1]], distance];
    }
    moveTo(clamp(s - seconds() / 4, best[0], best[1] - seconds()));
  }
  const step = (steps, value, by) => steps[clamp(steps.indexOf(value) + by, 0, steps.length - 1)];
  function zoom(by, around = view.left + seconds() / 2) {
    const share = (around - view.left) / seconds();
    view.speed = step(SPEEDS, view.speed, by);
    moveTo(around - share * seconds());
  }

  const isLoaded = (margin = 0) => stretch && stretch.start_s <= Math.max(0, view.left - margin)
    && stretch.end_s >= view.left + seconds() + margin;
  // Wherever there are no samples, listed as a gap or not: bare paper would pass for a pause.
  function holes({ strips, start_s, end_s }) {
    const found = [];
    let reached = start_s;
    for (const { start_s: first, rate_hz, microvolts } of strips) {
      microvolts.forEach((uv, i) => {
        if (uv === null) return;
        const s = first + i / rate_hz;
        if (s - reached > 0.5 / rate_hz) found.push({ start_s: reached, end_s: s });
        reached = s + 1 / rate_hz;
      });
    }
    return [...found, { start_s: reached, end_s: Math.min(end_s, duration) }];
  }
  async function load() {
    if (fetching || failed || isLoaded(MARGIN_S / 3)) return;
    fetching = true;
    const from = Math.max(0, Math.floor(view.left - MARGIN_S)), to = Math.ceil(view.left + seconds() + MARGIN_S);
    let cause = "The center did not answer.";
    try {
      const reply = await fetch(`${root.dataset.signal}?from=${from}&to=${to}`, { signal: AbortSignal.timeout(PATIENCE_MS) });
      if (reply.redirected || reply.status === 401) cause = "You are signed out; reload the page.";
      else if (!reply.ok) cause = `The center answered with status ${reply.status}.`;
      if (reply.redirected || !reply.ok) throw new Error(cause);
      stretch = await reply.json();
      stretch.gaps = holes(stretch);
    } catch {
      failed = true;
      $("#unloaded span").textContent = `The ECG could not be loaded. ${cause}`;
    }
    fetching = false;
    redraw();
  }

  // Drawing
  function pen(canvas) {
    const [w, h] = [canvas.clientWidth, canvas.clientHeight];
    [canvas.width, canvas.height] = [Math.round(w * devicePixelRatio), Math.round(h * devicePixelRatio)];
    const c = canvas.getContext("2d"), family = getComputedStyle(canvas).fontFamily;
    c.scale(devicePixelRatio, devicePixelRatio);
    c.lineJoin = "round";
    const box = (colour, x, y, w, h) => { c.fillStyle = colour; c.fillRect(snap(x), snap(y), snap(w), snap(h)); };
    const line = (colour, thickness, points) => {
      Object.assign(c, { strokeStyle: colour, lineWidth: thickness });
      c.beginPath();
      let down = false;
      for (const point of points) {
        if (point) c[down ? "lineTo" : "moveTo"](...point);
        down = Boolean(point);
      }
      c.stroke();
    };
    // Text stays within `least` and `most`, on white if `backed`. Returns where it ends.
    const text = (colour, words, x, y, { centred, bold, backed, least = -w, most = 2 * w } = {}) => {
      c.font = `${bold ? 650 : 400} 12px ${family}`;
      const length = c.measureText(words).width;
      x = clamp(centred ? x - length / 2 : x, least, most - length);
      if (backed) box("#fffffff0", x - 4, y - 13, length + 8, 18);
      c.fillStyle = colour;
      c.fillText(words, x, y);
      return x + length;
    };
    const hatch = (x, y, w, h) => {
      box("#f2f4f7", x, y, w, h);
      c.save(); c.beginPath(); c.rect(x, y, w, h); c.clip();
      for (let at = x - h; at < x + w; at += 9) line("#c3cad5", 1, [[at, y + h], [at + h, y]]);
      c.restore();
    };
    return { box, line, text, hatch };
  }

  // The left edge and the width of what is in view of a span.
  function extent({ start_s, end_s }) {
    const x = Math.max(xOf(start_s), GUTTER_MM * mm);
    return [x, Math.max(1, Math.min(xOf(end_s ?? start_s), width) - x)];
  }
  const visible = (spans) => spans.filter((span) => inView(span.start_s, span.end_s ?? span.start_s));

  function drawGrid({ box }) {
    const bottom = height - FOOT, hair = 1 / devicePixelRatio;
    const origin = snap(xOf(-(clockAt(0) % 4)) % (5 * mm));
    box("#fffafa", 0, HEAD, width, bottom - HEAD);
    for (const [colour, gap, thickness] of [["#f6d5d5", mm, hair], ["#eba9a9", 5 * mm, 1]]) {
      for (let x = origin - 5 * mm; x < width; x += gap) box(colour, x, HEAD, thickness, bottom - HEAD);
      for (let y = HEAD + ((zero - HEAD) % gap); y < bottom; y += gap) box(colour, 0, y, width, thickness);
    }
  }

  function drawSignal({ box, line, text, hatch }) {
    const tall = height - FOOT - HEAD;
    const caption = (words, [x, w], y) => w > 70 && text(SOFT, words, x + w / 2, y, { centred: true, bold: true, backed: true });
    const gaps = visible([...stretch.gaps, { start_s: duration, end_s: Infinity, words: "End" }]);
    const unreadable = visible(stretch.unreadable).map(extent);
    for (const [x, w] of unreadable) box("#515c6c30", x, HEAD, w, tall);
    for (const place of unreadable) caption("Unreadable", place, HEAD + 42);
    for (const gap of gaps.filter((gap) => extent(gap)[1] > 1)) {
      const [x, w] = extent(gap);
      hatch(x, HEAD, w, tall);
      caption(gap.words ?? "No signal", [x, w], zero);
    }
    const samples = stretch.strips.flatMap(({ start_s, rate_hz, microvolts }, index) => {
      const [first, last] = [view.left, view.left + seconds()].map((s) => Math.max(0, Math.ceil((s - start_s) * rate_hz)));
      const part = microvolts.slice(first, last + 1).map((uv, i) => (uv === null ? null : [start_s + (first + i) / rate_hz, uv]));
      const before = stretch.strips[index - 1];
      const joins = before && Math.abs(before.start_s + before.microvolts.length / before.rate_hz - start_s) < 0.5 / rate_hz;
      return joins ? part : [null, ...part];
    });
    // The median keeps a wandering baseline on the paper without filtering the signal.
    const sorted = Float32Array.from(samples.filter(Boolean), ([, uv]) => uv).sort();
    level = sorted[sorted.length >> 1] ?? level;
    if (view.waves) drawWaves({ box, text }, samples.filter(Boolean));
    line(INK, 1.35, samples.map((sample) => sample && [xOf(sample[0]), yOf(sample[1])]));
    if (yOf(sorted.at(-1)) < HEAD || yOf(sorted[0]) > HEAD + tall) {
      text(SOFT, "Off the paper: lower the gain", width, HEAD + 37, { backed: true, most: width - 6 });
    }
    box("#fff", 0, 0, width, HEAD);
    box("#fff", 0, HEAD + tall, width, FOOT);
  }

  // A tick across the trace at each limit, and under it a bar that is named where there is room.
  function drawWaves({ box, text }, samples) {
    const y = zero + 12 * mm;
    let free = 0;
    for (const [name, wave] of stretch.beats.flatMap((beat) => Object.entries(beat.waves))) {
      if (!wave || !inView(wave.onset_s, wave.end_s)) continue;
      for (const limit of [wave.onset_s, wave.end_s].filter((s) => inView(s))) {
        const sample = samples.find(([s]) => s >= limit);
        if (sample) box(WAVES[name], xOf(limit) - 0.5, yOf(sample[1]) - 2.5 * mm, 1, 5 * mm);
      }
      const [x, w] = extent({ start_s: wave.onset_s, end_s: wave.end_s });
      box(WAVES[name], x, y, w, 3);
      if (name !== "qrs") text(WAVES[name], name.toUpperCase(), x + w / 2, y - 3, { centred: true });
      else if (x + w / 2 > free) free = text(WAVES.qrs, "QRS", x + w / 2, y + 15, { centred: true }) + 16;
    }
  }

  function drawLabels({ box, text }) {
    for (const { time_s, kind } of stretch.beats.filter((beat) => inView(beat.time_s))) {
      text(kind === "N" ? SOFT : INK, kind, xOf(time_s), HEAD - 5, { centred: true, bold: kind !== "N" });
    }
    // The most urgent is drawn last, and so on top.
    for (const finding of visible(stretch.findings).sort((a, b) => b.risk_group - a.risk_group)) {
      const [x, w] = extent(finding), colour = (!finding.rejected && RISK[finding.risk_group]) || SOFT;
      const name = w > 220 ? finding.name[0].toUpperCase() + finding.name.slice(1) : finding.code;
      box("#fff", x - 2, 0, w + 2, 25);
      text(colour, finding.rejected ? `${name} (rejected)` : name, x + 2, 15, { bold: true, backed: true });
      box(colour, x, 20, Math.max(w, 3), 4);
    }
    const ends = [0, 0, 0];
    for (const note of visible(stretch.annotations)) {
      const [x, w] = extent(note), row = Math.max(0, ends.findIndex((end) => end < x));
      const y = height - FOOT - 11 - 19 * row, letters = [...`${note.author}: ${note.text}`];
      for (const s of [note.start_s, note.end_s]) if (s !== null && inView(s)) box(`${NOTE}88`, xOf(s), HEAD, 1, height - FOOT - HEAD);
      box(NOTE, x - 1, height - FOOT - 4, w + 2, 4);
      const words = letters.length > 40 ? `${letters.slice(0, 39).join("")}…` : letters.join("");
      ends[row] = text(NOTE, words, x + 6, y, { bold: true, backed: true, least: GUTTER_MM * mm + 6, most: width - 4 }) + 8;
    }
  }

  function drawScale({ box, line, text }) {
    const bottom = height - FOOT, top = zero - view.gain * mm;
    box("#ffffff88", 0, HEAD, GUTTER_MM * mm, bottom - HEAD);
    line(INK, 1.35, [[0.5, zero], [2.5, zero], [2.5, top], [7.5, top], [7.5, zero], [9.5, zero]].map(([x, y]) => [x * mm, y]));
    text(SOFT, "1 mV", 5 * mm, zero + 16, { centred: true });
    const scale = [root.dataset.lead, `${view.speed} mm/s`, `${view.gain} mm/mV`].filter(Boolean).join(" · ");
    text(SOFT, scale, width, HEAD + 18, { backed: true, most: width - 6 });
    const every = [1, 2, 5].find((s) => s * view.speed * mm >= 70) ?? 10;
    for (let s = view.left - (clockAt(view.left) % every); xOf(s) < width - 26; s += every) {
      if (s < view.left - 0.001) continue;
      box(SOFT, xOf(s), bottom, 1, 5);
      text(SOFT, timeText(s + 0.001), xOf(s), bottom + 17, { centred: true });
    }
  }

  function reading() {
    if (!mark?.to) return "";
    const ms = Math.round(Math.abs(mark.to.s - mark.from.s) * 1000), mv = Math.abs(mark.to.uv - mark.from.uv) / 1000;
    return [`${ms} ms`, ms >= 100 && `${Math.round(60000 / ms)} bpm`, `${mv.toFixed(2)} mV`].filter(Boolean).join(" · ");
  }
  function drawMark({ box, line, text }) {
    const { from, to } = mark;
    for (const end of [from, to]) if (end && inView(end.s)) box(BLUE, xOf(end.s) - 0.5, HEAD, 1.5, height - FOOT - HEAD);
    const [start_s, end_s] = [from.s, (to ?? from).s].sort((a, b) => a - b);
    if (!to || !inView(start_s, end_s)) return;
    const [x, w] = extent({ start_s, end_s }), heights = [from, to].map((end) => clamp(yOf(end.uv), HEAD, height - FOOT));
    for (const y of heights) line(BLUE, 1, [[x, y], [x + w, y]]);
    text(BLUE, reading(), x + w / 2, HEAD + 40, { centred: true, bold: true, backed: true, least: 4, most: width - 4 });
  }

  function drawOverview() {
    const { box, line, text, hatch } = pen(overview), BAR = 30;
    const place = (start, end, least) => [Math.min((start / duration) * width, width - least), 2, Math.max(least, ((end - start) / duration) * width), BAR];
    box("#d5ebe8", 0, 2, width, BAR);
    for (const span of outline.unreadable) box("#9aa4b3", ...place(span.start_s, span.end_s, 1));
    for (const span of outline.gaps) hatch(...place(span.start_s, span.end_s, 1));
    for (const [start, end, group] of outline.findings) {
      const [x, , w] = place(start, end, 2), tall = group <= 3 ? 26 - 4 * group : 7;
      box(RISK[group] ?? SOFT, x, 2 + BAR - tall, w, tall);
    }
    const [x, , w] = place(view.left, Math.min(duration, view.left + seconds()), 5), [a, b] = [x + 1, x + w - 1];
    line(BLUE, 2, [[a, 1], [b, 1], [b, BAR + 3], [a, BAR + 3], [a, 1]]);
    const parts = width < 600 ? 1 : 4;
    for (let i = 0; i <= parts; i++) {
      const s = (duration * i) / parts;
      text(SOFT, dayText(s) + timeText(s), (width * i) / parts, 49, { centred: true, least: 0, most: width });
    }
  }

  const control = (act) => root.querySelector(`[data-act=${act}]`);
  const say = (selector, words) => { if ($(selector).textContent !== words) $(selector).textContent = words; };
  function describe() {
    const right = Math.min(duration, view.left + seconds());
    const shown = `${dayText(view.left)}${timeText(view.left, 1)} to ${timeText(right, 1)}`;
    say("#shown", shown);
    say("#speed", `${view.speed} mm/s`);
    say("#gain", `${view.gain} mm/mV`);
    say("#measured", reading() || (view.calipers ? "Drag across the ECG to measure" : ""));
    overview.setAttribute("aria-valuenow", view.left.toFixed(3));
    overview.setAttribute("aria-valuetext", shown);
    paper.setAttribute("aria-busy", !isLoaded());
    paper.classList.toggle("measuring", view.calipers);
    $("#unloaded").hidden = !failed;
    for (const act of ["calipers", "waves"]) control(act).ariaPressed = view[act];
    const atLimit = {
      earlier: view.left <= 0, later: right >= duration - 1e-6, slower: view.speed === SPEEDS[0],
      faster: view.speed === SPEEDS.at(-1), smaller: view.gain === GAINS[0], taller: view.gain === GAINS.at(-1),
    };
    for (const [act, reached] of Object.entries(atLimit)) control(act).ariaDisabled = reached;

    const ends = mark ? [mark.from, mark.to ?? mark.from].map((end) => end.s) : [(view.left + right) / 2];
    const [start, end] = [Math.min(...ends), Math.max(...ends)].map((s) => Math.floor(s * 1000) / 1000);
    $("#annotations [name=start]").value = start;
    $("#annotations [name=end]").value = end > start ? end : "";
    say("#place", end > start ? `from ${timeText(start, 2)} to ${timeText(end, 2)}` : `at ${timeText(start, 2)}${mark ? "" : ", the middle of the view"}`);
    for (const field of document.querySelectorAll("#diagnoses [name=at]")) field.value = view.left + seconds() / 4;
  }

  function draw() {
    frame = 0;
    load();
    const tools = pen(paper);
    drawGrid(tools);
    if (stretch) drawSignal(tools);
    if (!isLoaded()) {
      // Empty paper would pass for asystole.
      tools.box("#f2f4f7", 0, HEAD, width, height - FOOT - HEAD);
      tools.text(INK, failed ? "Not loaded" : "Loading…", width / 2, zero, { centred: true, bold: true });
    } else drawLabels(tools);
    drawScale(tools);
    if (mark) drawMark(tools);
    drawOverview();
  }
  function redraw() {
    describe();
    frame ||= requestAnimationFrame(draw);
  }

  // Input
  const acts = {
    earlier: () => moveTo(view.left - seconds() * 0.8), later: () => moveTo(view.left + seconds() * 0.8),
    back: () => moveTo(view.left - 25 / view.speed), forth: () => moveTo(view.left + 25 / view.speed),
    first: () => jumpTo(0), last: () => jumpTo(duration),
    slower: () => zoom(-1), faster: () => zoom(1),
    smaller: () => (view.gain = step(GAINS, view.gain, -1)), taller: () => (view.gain = step(GAINS, view.gain, 1)),
    calipers: () => (view.calipers = !view.calipers), waves: () => (view.waves = !view.waves),
    clear: () => (mark = null), retry: () => (failed = false),
  };
  const KEYS = {
    ArrowLeft: "back", ArrowRight: "forth", PageUp: "earlier", PageDown: "later", Home: "first", End: "last", "-": "slower",
    "+": "faster", "=": "faster", ArrowDown: "smaller", ArrowUp: "taller", c: "calipers", w: "waves", Escape: "clear",
  };
  function perform(act, event) {
    if (!act) return;
    event.preventDefault();
    acts[act]();
    redraw();
  }
  root.addEventListener("click", (event) => perform(event.target.dataset.act, event));
  root.addEventListener("keydown", (event) => {
    if (!event.ctrlKey && !event.metaKey && !event.altKey) perform(KEYS[event.key] ?? KEYS[event.key.toLowerCase()], event);
  });

  let drag = null;
  paper.addEventListener("pointerdown", (event) => {
    if (event.button !== 0 || !event.isPrimary) return;
    paper.setPointerCapture(event.pointerId);
    drag = { x: event.offsetX, y: event.offsetY, left: view.left, from: pointAt(event), measures: view.calipers || event.shiftKey };
  });
  paper.addEventListener("pointermove", (event) => {
    if (!drag || !event.isPrimary) return;
    drag.moved ||= Math.hypot(event.offsetX - drag.x, event.offsetY - drag.y) > 3;
    if (!drag.moved) return;
    if (drag.measures) mark = { from: drag.from, to: pointAt(event) };
    moveTo(drag.left - (drag.measures ? 0 : (event.offsetX - drag.x) / mm / view.speed));
  });
  paper.addEventListener("pointerup", () => {
    if (drag && !drag.moved) mark = { from: drag.from };
    drag = null;
    redraw();
  });
  paper.addEventListener("pointercancel", () => (drag = null));

  // A touchpad sends many small turns where a wheel sends one.
  let turned = 0;
  paper.addEventListener("wheel", (event) => {
    const unit = event.deltaMode ? 30 : 1, sideways = event.shiftKey || Math.abs(event.deltaX) > Math.abs(event.deltaY);
    if (!event.ctrlKey && !sideways) return;
    event.preventDefault();
    if (!event.ctrlKey) return moveTo(view.left + ((event.deltaX || event.deltaY) * unit) / mm / view.speed);
    turned += event.deltaY * unit;
    if (Math.abs(turned) < 40) return;
    zoom(-Math.sign(turned), pointAt(event).s);
    turned = 0;
  }, { passive: false });

  // A pixel of the bar can be many minutes, so a press beside a short stretch of signal lands on it.
  function scrub({ offsetX }) {
    const s = (offsetX / width) * duration, near = (6 / width) * duration;
    const isDeepInGap = outline.gaps.some((gap) => s > gap.start_s + near && s < gap.end_s - near);
    if (isDeepInGap) moveTo(s - seconds() / 4); else jumpTo(s);
  }
  overview.addEventListener("pointerdown", (event) => { overview.setPointerCapture(event.pointerId); scrub(event); });
  overview.addEventListener("pointermove", (event) => overview.hasPointerCapture(event.pointerId) && scrub(event));

  document.addEventListener("click", (event) => {
    const link = event.target.closest("a[data-at]");
    if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    history.replaceState(null, "", link.href);
    jumpTo(Number(link.dataset.at));
    root.scrollIntoView({ block: "nearest" });
    paper.focus({ preventScroll: true });
  });
  // A form's post reloads the page, which should come back as it was. Any other visit opens at the standard scale.
  document.addEventListener("submit", (event) => {
    if (event.target.closest(".notes")) sessionStorage.setItem(root.dataset.signal, JSON.stringify(view));
  });

  outline.findings.sort((a, b) => b[2] - a[2]);
  measure();
  jumpTo(outline.at_s);
  new ResizeObserver(() => { measure(); moveTo(view.left); }).observe(paper);
  addEventListener("resize", () => { measure(); moveTo(view.left); });
  Object.assign(view, JSON.parse(sessionStorage.getItem(root.dataset.signal)));
  sessionStorage.removeItem(root.dataset.signal);
})();
