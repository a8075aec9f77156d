"use strict";
/**
 * @typedef {[style: string, fixed: boolean, label: string | null, guilty: boolean, coordinates: number[]]} Mark
 * @typedef {{title: string, frames: Mark[][], trails: number[][]}} Panel
 * @typedef {{severity: string, message: string, help: string | null, lines: number[]}} Message
 * @typedef {{name: string, value: number, angle: boolean, range: [number, number] | null}} Param
 * @typedef {{name: string, source: string, summary: string, diagnostics: Message[], params: Param[],
 *   panels: Panel[], spatial?: boolean, broken?: boolean, guilty?: string[], current?: Mark[],
 *   chosen?: number, revision?: number}} State
 * @typedef {{middle: number[], reach: number}} Fit
 */

/** @param {string} id */
const part = (id) => /** @type {HTMLElement} */ (document.getElementById(id));
const scrub = /** @type {HTMLInputElement} */ (part("scrub"));
/** @type {State | null} */
const embedded = JSON.parse(part("state").textContent ?? "null");
/** @type {State} */
let state = { name: "", source: "", summary: "", diagnostics: [], params: [], panels: [] };
/** @type {Mark[]} */
let marks = [];
/** @type {Fit} */
let fit = { middle: [0, 0, 0], reach: 1 };
const camera = { turn: 0.6, tilt: 0.42, zoom: 1 };
let chosen = 0;
let playing = 0;
/** The ranges of the sliders stay as they first were. @type {Map<string, number[]>} */
const ranges = new Map();

/** The directions in the model that point right and up on the screen. */
function axes() {
  if (!state.spatial) return [[1, 0, 0], [0, 1, 0]];
  const [s, c, rise] = [Math.sin(camera.turn), Math.cos(camera.turn), Math.sin(camera.tilt)];
  return [[c, s, 0], [-rise * s, rise * c, Math.cos(camera.tilt)]];
}

/** @param {Panel[]} panels @returns {Fit} */
function fitting(panels) {
  const [lo, hi] = [Array(3).fill(Infinity), Array(3).fill(-Infinity)];
  for (const { frames, trails } of panels) {
    const bounded = frames.flat().filter((mark) => mark[0] !== "endless" && mark[0] !== "sheet");
    for (const coordinates of [...bounded.map((mark) => mark[4]), ...trails]) {
      coordinates.slice(0, coordinates.length - (coordinates.length % 3)).forEach((x, k) => {
        const radius = coordinates.length === 4 ? coordinates[3] : 0;
        [lo[k % 3], hi[k % 3]] = [Math.min(lo[k % 3], x - radius), Math.max(hi[k % 3], x + radius)];
      });
    }
  }
  const sides = lo.map((x, k) => hi[k] - x);
  const reach = state.spatial ? Math.hypot(...sides) : Math.max(...sides);
  return { middle: lo.map((x, k) => (x + hi[k]) / 2 || 0), reach: reach > 0 ? reach : 1 };
}

/** @param {string} tag @param {Record<string, string | number>} attributes */
function shape(tag, attributes) {
  const own = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) own.setAttribute(name, String(value));
  return own;
}

/** @param {string} tag @param {string} text @param {string} [className] */
const element = (tag, text, className = "") => Object.assign(document.createElement(tag), { textContent: text, className });

/** @param {Element} svg @param {Mark[]} figure @param {number[][]} trails @param {number[]} size @param {number} zoom */
function paint(svg, figure, trails, [width, height], zoom) {
  const [right, up] = axes();
  const scale = (0.86 * zoom * Math.min(width, height)) / fit.reach;
  /** @param {number[]} all @param {number} at */
  const pixel = (all, at) => {
    const along = (/** @type {number[]} */ axis) => axis.reduce((sum, x, k) => sum + x * (all[at + k] - fit.middle[k]), 0);
    return [width / 2 + scale * along(right), height / 2 - scale * along(up)];
  };
  /** @type {Map<string, string>} */
  const paths = new Map();
  /** @param {string} name @param {number[]} all */
  const stroke = (name, all) => {
    let data = "";
    for (let at = 0; at + 2 < all.length; at += 3) data += (at ? "L" : "M") + pixel(all, at).map((x) => x.toFixed(1)).join(" ");
    // A sphere is its centre and its radius.
    const radius = all[3] * scale;
    if (all.length === 4) data += `m${radius} 0a${radius} ${radius} 0 1 0 0 0.01`;
    paths.set(name, (paths.get(name) ?? "") + data);
  };
  trails.forEach((trail) => stroke("trail", trail));
  const dots = [];
  const crowded = figure.length > 200;
  for (const [style, fixed, label, guilty, all] of figure) {
    const name = `${style}${fixed ? " fixed" : ""}${guilty || (label && state.guilty?.includes(label)) ? " guilty" : ""}`;
    if (style !== "dot") stroke(name, all);
    else if (width > 100) {
      const [cx, cy] = pixel(all, 0);
      dots.push(shape("circle", { cx, cy, r: crowded ? 2 : 5, class: name, "data-name": label ?? "" }));
      if (label && !crowded) dots.push(Object.assign(shape("text", { x: cx + 8, y: cy - 8 }), { textContent: label }));
    }
  }
  svg.replaceChildren(...[...paths].map(([name, d]) => shape("path", { class: name, d })), ...dots);
  return scale;
}

function draw() {
  const { width, height } = part("picture").getBoundingClientRect();
  const trails = state.panels.flatMap((panel, at) => (at === chosen || state.panels.length === 2 && !state.panels[chosen].trails.length ? panel.trails : []));
  return paint(part("picture"), marks, trails, [width, height], camera.zoom);
}

function pause() {
  clearInterval(playing);
  playing = 0;
  part("play").textContent = "Play";
}

/** @param {number} at */
function choose(at) {
  pause();
  chosen = Math.min(at, Math.max(0, state.panels.length - 1));
  const frames = state.panels[chosen]?.frames ?? [[]];
  [marks, scrub.max, scrub.value] = [frames[0], String(frames.length - 1), "0"];
  part("player").hidden = frames.length < 2;
  [...part("gallery").children].forEach((button, k) => button.setAttribute("aria-pressed", String(k === chosen)));
  draw();
}

/** One request is under way at a time, and only the latest of those that wait is sent. */
let busy = false;
/** @type {[string, object] | null} */
let waiting = null;
/** @param {string} route @param {object} body */
async function send(route, body) {
  waiting = [route, body];
  if (busy || embedded) return;
  busy = true;
  try {
    while (waiting) {
      const [path, data] = waiting;
      waiting = null;
      const reply = await (await fetch(path, { method: "POST", headers: { "content-type": "application/json" }, body: JSON.stringify(data) })).json();
      if (Array.isArray(reply)) {
        marks = reply;
        draw();
      } else if (reply.panels) show(reply, true);
      else part("summary").textContent = reply.diagnostics[0].message;
    }
  } finally {
    busy = false;
  }
}

/** @param {Param} param */
function slider({ name, value, angle, range }) {
  const spread = Math.abs(value) || 1;
  const known = ranges.get(name);
  const [min, max] = range ?? (known && known[0] <= value && value <= known[1] ? known : angle ? [value - 90, value + 90] : [value - spread / 2, value + spread / 2]);
  ranges.set(name, [min, max]);
  const step = 10 ** Math.floor(Math.log10((max - min) / 100 || 1));
  const input = Object.assign(document.createElement("input"), { type: "range", name, min, max, step, value, disabled: !!embedded });
  const output = element("output", `${+value.toPrecision(6)}${angle ? "°" : ""}`);
  input.oninput = () => {
    pause();
    output.textContent = input.value + (angle ? "°" : "");
    send("tune", { name, value: [input.valueAsNumber] });
  };
  input.onchange = () => send("set", { name, text: input.value + (angle ? " deg" : "") });
  const label = element("label", name);
  label.append(input, output);
  return label;
}

/** @param {State} next @param {boolean} steady Whether the picture keeps its scale. */
function show(next, steady) {
  state = next.broken ? { ...state, ...next, panels: state.panels } : next;
  document.title = `${state.name} – gcs`;
  part("summary").textContent = state.summary;
  part("picture").classList.toggle("stale", !!next.broken);
  const focused = document.activeElement?.getAttribute("name");
  part("params").replaceChildren(...state.params.map(slider));
  [...part("params").querySelectorAll("input")].find((input) => input.name === focused)?.focus();
  const lines = state.source.replace(/\n$/, "").split("\n").slice(0, 5000).map((line) => element("li", line));
  part("source").replaceChildren(...lines);
  part("messages").replaceChildren(...state.diagnostics.map(({ severity, message, help, lines: marked }) => {
    marked.forEach((line) => lines[line - 1]?.classList.add(severity));
    const own = element("p", `${marked.length ? `Line ${marked[0]}: ` : ""}${message}`, severity);
    own.append(element("small", help ?? ""));
    return own;
  }));
  if (next.broken) return;
  if (!steady) fit = fitting(state.panels);
  part("gallery").replaceChildren(...state.panels.map((panel, at) => {
    const [button, svg] = [element("button", panel.title), shape("svg", {})];
    paint(svg, panel.frames[0], panel.trails, [96, 72], 1);
    button.prepend(svg);
    button.onclick = () => {
      choose(at);
      send("pick", { chosen: at });
    };
    return button;
  }));
  choose(state.chosen ?? 0);
  marks = state.current && !state.guilty?.length ? state.current : marks;
  draw();
}

scrub.oninput = () => {
  marks = state.panels[chosen].frames[scrub.valueAsNumber];
  draw();
};
part("play").onclick = () => {
  if (playing) return pause();
  part("play").textContent = "Pause";
  playing = window.setInterval(() => {
    scrub.value = String((scrub.valueAsNumber + 1) % state.panels[chosen].frames.length);
    scrub.dispatchEvent(new Event("input"));
  }, 50);
};
part("picture").onpointerdown = (down) => {
  const name = /** @type {Element} */ (down.target).getAttribute("data-name");
  const from = embedded ? undefined : marks.find((mark) => name && mark[0] === "dot" && mark[2] === name && !mark[1])?.[4];
  const [scale, { turn, tilt }, [right, up]] = [draw(), camera, axes()];
  part("picture").setPointerCapture(down.pointerId);
  part("picture").onpointermove = (move) => {
    const [dx, dy] = [move.clientX - down.clientX, move.clientY - down.clientY];
    if (from) {
      pause();
      send("drag", { name, value: from.map((x, k) => x + (dx * right[k] - dy * up[k]) / scale).slice(0, state.spatial ? 3 : 2) });
    } else {
      Object.assign(camera, { turn: turn - dx / 150, tilt: Math.max(-1.57, Math.min(1.57, tilt + dy / 150)) });
      draw();
    }
  };
};
part("picture").onlostpointercapture = () => (part("picture").onpointermove = null);
part("picture").onwheel = (wheel) => {
  wheel.preventDefault();
  camera.zoom *= Math.exp(-wheel.deltaY / 600);
  draw();
};
window.onresize = draw;

async function poll() {
  try {
    const reply = busy ? null : await fetch(`state?after=${state.revision ?? -1}`);
    if (reply?.status === 200) show(await reply.json(), false);
  } catch {
    part("summary").textContent = "The server has stopped.";
    state.revision = -1;
  }
  setTimeout(poll, 250);
}

if (embedded) show(embedded, false);
else poll();
