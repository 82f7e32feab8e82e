// The layout of one plate: pan, zoom, layers, a ruler, and a card for the part under the pointer.
"use strict";

const SNAP = 9; // pixels

// The corners of each piece of a path that has only absolute points.
function piecesOf(path) {
  return (path.getAttribute("d") ?? "").split("M").slice(1).map((piece) =>
    piece.replace(/Z|h0/g, "").split(" ").map((pair) => pair.split(",").map(Number)));
}

// Where a pointer event is, in an SVG element's own coordinates.
function pointIn(element, event) {
  const at = new DOMPoint(event.clientX, event.clientY).matrixTransform(element.getScreenCTM().inverse());
  return [at.x, at.y];
}

// Show a card beside the pointer, on the side that has more room.
function placeCard(card, x, y) {
  card.hidden = false;
  const box = card.offsetParent.getBoundingClientRect();
  const left = x - box.left > box.width / 2 ? x - box.left - card.offsetWidth - 18 : x - box.left + 18;
  card.style.left = `${Math.max(left, 2)}px`;
  card.style.top = `${Math.max(Math.min(y - box.top + 14, box.height - card.offsetHeight - 2), 2)}px`;
}

class Viewer {
  constructor(root) {
    this.root = root;
    this.svg = root.querySelector("svg");
    this.world = root.querySelector(".world");
    this.card = root.querySelector(".card");
    this.status = root.querySelector(".status");
    this.section = root.closest("section");
    this.whole = this.svg.getAttribute("viewBox").split(" ").map(Number);
    this.usualPixel = this.svg.style.getPropertyValue("--px");
    this.pointers = new Map();
    this.ends = []; // of the ruler
    this.pinned = null;
    this.show(this.whole);
    this.listen();
  }

  get pixel() { // in millimetres
    const box = this.svg.getBoundingClientRect();
    return Math.max(this.view[2] / box.width, this.view[3] / box.height);
  }

  get measuring() { return this.root.classList.contains("measuring"); }

  listen() {
    const { svg } = this;
    new ResizeObserver(() => svg.isConnected && !this.printing && this.show(this.view)).observe(svg);
    this.root.querySelector(".tools").addEventListener("click", (event) => this.act(event.target.dataset.do));
    this.root.addEventListener("change", () => this.switchLayers());
    svg.addEventListener("wheel", (event) => {
      if (event.deltaY > 0 && this.view === this.whole) return; // so the page scrolls on
      event.preventDefault();
      this.zoom(Math.exp(Math.max(-0.4, Math.min(0.4, event.deltaY * (event.deltaMode ? 0.08 : 0.003)))), pointIn(svg, event));
    }, { passive: false });
    svg.addEventListener("pointerdown", (event) => {
      this.pointers.set(event.pointerId, event);
      this.dragged = 0;
    });
    svg.addEventListener("pointermove", (event) => this.pointers.has(event.pointerId) ? this.drag(event) : this.hover(event));
    svg.addEventListener("pointerup", (event) => {
      if (this.pointers.delete(event.pointerId) && this.dragged < 4) this.click(event);
    });
    svg.addEventListener("pointerleave", (event) => {
      this.pointers.delete(event.pointerId);
      this.choose(this.pinned);
    });
    svg.addEventListener("keydown", (event) => {
      const way = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] }[event.key];
      const action = { "+": "in", "=": "in", "-": "out", 0: "fit", r: "ruler", Escape: "clear" }[event.key];
      if (event.ctrlKey || event.metaKey || !(way || action)) return;
      event.preventDefault();
      way ? this.pan(-40 * way[0], -40 * way[1]) : this.act(action);
    });
    for (const row of this.section.querySelectorAll("tr[data-part]")) {
      row.addEventListener("click", () => this.goTo(row.dataset.part));
    }
  }

  act(action) {
    const [x, y, width, height] = this.view;
    if (action === "in" || action === "out") this.zoom(action === "in" ? 0.6 : 1 / 0.6, [x + width / 2, y + height / 2]);
    if (action === "fit") this.show(this.whole);
    if (action === "ruler" || action === "clear") {
      const on = this.root.classList.toggle("measuring", action === "ruler" && !this.measuring);
      this.root.querySelector("[data-do=ruler]").setAttribute("aria-pressed", on);
      this.status.value = on ? "Click two points. They snap to corners and edges." : "\u00a0";
      this.drawRuler(this.ends = []);
      this.choose(this.pinned = null);
    }
  }

  show(view) {
    this.view = view;
    this.svg.setAttribute("viewBox", view.join(" "));
    const { pixel } = this;
    this.svg.style.setProperty("--px", pixel);
    const decade = 10 ** Math.floor(Math.log10(120 * pixel));
    const length = decade * [5, 2, 1].find((n) => n * decade <= 120.001 * pixel);
    const scale = this.root.querySelector(".scale");
    scale.style.width = `${length / pixel}px`;
    scale.textContent = length < 1 ? `${+(length * 1000).toFixed(3)} µm` : `${length} mm`;
    this.thinLabels(pixel);
    this.choose(this.pinned);
  }

  // Hide each name that would lie on an earlier one.
  thinLabels(pixel) {
    const shown = [];
    for (const label of this.svg.querySelectorAll(".label.name")) {
      const [x, y] = ["--x", "--y"].map((key) => parseFloat(label.style.getPropertyValue(key)) / pixel);
      const half = 3.6 * label.textContent.length + 2;
      const covered = shown.some((other) => Math.abs(other.x - x) < other.half + half && Math.abs(other.y - y) < 14);
      if (!label.classList.toggle("off", covered)) shown.push({ x, y, half });
    }
  }

  zoom(factor, [atX, atY]) {
    const [x, y, width, height] = this.view;
    if (width * factor >= this.whole[2] * 0.999) return this.show(this.whole);
    factor = Math.max(factor, 0.02 / width);
    this.show([atX + (x - atX) * factor, atY + (y - atY) * factor, width * factor, height * factor]);
  }

  pan(right, down) { // in pixels
    const [x, y, width, height] = this.view;
    this.show([x - right * this.pixel, y - down * this.pixel, width, height]);
  }

  drag(event) {
    const last = this.pointers.get(event.pointerId);
    const other = [...this.pointers.values()].find((each) => each !== last);
    const apart = (a, b) => Math.hypot(a.clientX - b.clientX, a.clientY - b.clientY);
    this.dragged += apart(event, last);
    this.pointers.set(event.pointerId, event);
    if (other) this.zoom(apart(last, other) / apart(event, other), pointIn(this.svg, other));
    else if (this.dragged >= 4) this.pan(event.clientX - last.clientX, event.clientY - last.clientY);
  }

  switchLayers() {
    for (const box of this.root.querySelectorAll("input")) {
      this.layer(box.value).classList.toggle("off", !box.checked);
    }
  }

  layer(name) { return this.svg.querySelector(`[data-layer="${name}"]`); }

  hover(event) {
    const at = pointIn(this.world, event);
    if (this.measuring) {
      if (this.ends.length < 2) this.drawRuler([...this.ends, this.snapped(at)]);
      return;
    }
    this.status.value = `x ${at[0].toFixed(3)} mm, y ${at[1].toFixed(3)} mm`;
    const { part } = event.target.dataset;
    part ? this.choose(part, event) : this.choose(this.pinned);
  }

  click(event) {
    if (!this.measuring) return this.choose(this.pinned = event.target.dataset.part ?? null, event);
    if (this.ends.length === 2) this.ends = [];
    this.ends.push(this.snapped(pointIn(this.world, event)));
    this.drawRuler(this.ends);
  }

  // Mark a part here and in its table, and show its card by the pointer or by the part.
  choose(part, event) {
    if (part !== this.chosen) {
      for (const each of this.section.querySelectorAll("[data-part]")) {
        each.classList.toggle("chosen", each.dataset.part === part);
      }
      if (part !== null) this.card.replaceChildren(this.root.querySelector(".cards").children[part].cloneNode(true));
    }
    this.chosen = part;
    this.card.hidden = part === null;
    if (part === null) return;
    const stage = this.svg.getBoundingClientRect();
    placeCard(this.card, event?.clientX ?? stage.left - 10, event?.clientY ?? stage.top - 6);
  }

  // Zoom to a finding's mark, or else to a part.
  goTo(part, remark) {
    const mark = this.svg.querySelector(`.mark[data-remark="${remark}"]`);
    for (const each of this.svg.querySelectorAll(".mark")) each.classList.toggle("chosen", each === mark);
    this.pinned = part ?? null;
    let box = part && this.svg.querySelector(`.part[data-part="${part}"]`).getBBox();
    if (mark) {
      const [x, y] = ["--x", "--y"].map((key) => parseFloat(mark.style.getPropertyValue(key)));
      box = { x: x - 1, y: y - 1, width: 2, height: 2 };
    }
    const share = box ? Math.max((1.5 * box.width + 1) / this.whole[2], (1.5 * box.height + 1) / this.whole[3]) : 1;
    const [width, height] = [this.whole[2] * share, this.whole[3] * share];
    this.show(share >= 1 ? this.whole : [box.x + (box.width - width) / 2, -box.y - (box.height + height) / 2, width, height]);
  }

  // The nearest corner of a layer that is shown, or else the nearest point of an edge. From the
  // ruler's first end, an edge is met at a right angle if that is near, which gives widths and gaps.
  snapped(at) {
    const reach = SNAP * this.pixel;
    const layers = [...this.svg.querySelectorAll("path[data-layer]:not(.off)")];
    // The mask lies so close to the metal that it is taken only when the metal is switched off.
    const metal = layers.includes(this.layer("metal"));
    const kinds = [[], [], []];
    for (const layer of layers.filter((each) => !(metal && each === this.layer("mask")))) {
      for (const ring of (layer.pieces ??= piecesOf(layer))) {
        ring.forEach((start, n) => {
          const along = ring[(n + 1) % ring.length].map((end, axis) => end - start[axis]);
          const foot = (from) => {
            const share = ((from[0] - start[0]) * along[0] + (from[1] - start[1]) * along[1]) / (along[0] ** 2 + along[1] ** 2);
            return start.map((each, axis) => each + along[axis] * Math.max(0, Math.min(1, share)));
          };
          [start, this.ends.length === 1 && foot(this.ends[0]), foot(at)].forEach((point, kind) => {
            const distance = point ? Math.hypot(point[0] - at[0], point[1] - at[1]) : Infinity;
            if (distance < reach) kinds[kind].push({ point, distance });
          });
        });
      }
    }
    return kinds.find((near) => near.length)?.sort((a, b) => a.distance - b.distance)[0].point ?? at;
  }

  drawRuler(ends) {
    this.svg.querySelector(".ruler").setAttribute("d", ends.length ? `M${ends.join(" ")}` : "");
    this.svg.querySelector(".ruler.ends").setAttribute("d", ends.map((at) => `M${at}h0`).join(""));
    if (ends.length < 2) return;
    const [dx, dy] = [0, 1].map((axis) => Math.abs(ends[1][axis] - ends[0][axis]));
    const length = Math.hypot(dx, dy);
    this.status.value = `${length.toFixed(3)} mm, or ${(length / 0.0254).toFixed(1)} mil: Δx ${dx.toFixed(3)} mm, Δy ${dy.toFixed(3)} mm`;
  }

  // Paper shows the whole plate.
  print(starts) {
    this.printing = starts;
    if (!starts) return this.show(this.view);
    this.svg.setAttribute("viewBox", this.whole.join(" "));
    this.svg.style.setProperty("--px", this.usualPixel);
    this.thinLabels(+this.usualPixel);
  }
}

let viewers = new Map(); // by their plates' names

function startViewers() {
  viewers = new Map([...document.querySelectorAll(".viewer")].map((root) => [root.dataset.name, new Viewer(root)]));
  for (const link of document.querySelectorAll(".remarks a[data-remark]")) {
    const { name } = document.querySelector(link.hash).dataset;
    link.addEventListener("click", () => viewers.get(name).goTo(link.dataset.part, link.dataset.remark));
  }
}

let openedForPaper = [];
addEventListener("beforeprint", () => {
  openedForPaper = [...document.querySelectorAll("details:not([open])")];
  openedForPaper.forEach((each) => { each.open = true; });
  viewers.forEach((viewer) => viewer.print(true));
});
addEventListener("afterprint", () => {
  openedForPaper.forEach((each) => { each.open = false; });
  viewers.forEach((viewer) => viewer.print(false));
});
startViewers();
