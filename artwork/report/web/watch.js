// Under `build --watch`: take in each new report, and show what moved. A page that was opened as a
// file may fetch nothing, but it may run a script beside it. So the build leaves its news in those.

const panel = document.body.appendChild(Object.assign(document.createElement("aside"), { id: "watch", hidden: true }));
const MOST_CHANGES = 12;
let moved = [];
let told = null;

function element(tag, ...children) {
  const made = document.createElement(tag);
  made.append(...children);
  return made;
}

// Resolves to what the script leaves in `stripmaskNews`, or to null if there is no such script.
function news(file) {
  return new Promise((resolve) => {
    window.stripmaskNews = null;
    const script = Object.assign(document.createElement("script"), { src: `${file}?${Date.now()}`, charset: "utf-8" });
    script.onload = script.onerror = () => {
      script.remove();
      resolve(window.stripmaskNews);
    };
    document.head.append(script);
  });
}

function byName(root, selector, key) {
  return new Map([...root.querySelectorAll(selector)].map((each) => [each.dataset[key], each]));
}

function changedFigures(old, main) {
  const [before, after] = [old, main].map((root) => byName(root, "[data-track]", "track"));
  const text = (each) => each?.textContent.trim() || "none";
  const names = [...new Set([...after.keys(), ...before.keys()])];
  const changed = names.filter((name) => text(before.get(name)) !== text(after.get(name)));
  changed.forEach((name) => after.get(name)?.classList.add("moved"));
  return changed.map((name) => [name, text(before.get(name)), "→", text(after.get(name))]);
}

function keepOldCurves(old, main) {
  const before = byName(old, "figure[data-name]", "name");
  for (const [name, figure] of byName(main, "figure[data-name]", "name")) {
    const paths = [...figure.querySelectorAll(".curve")].map((curve) => curve.getAttribute("d"));
    for (const curve of before.get(name)?.querySelectorAll(".curve:not(.before)") ?? []) {
      if (paths.includes(curve.getAttribute("d"))) continue;
      curve.classList.add("before");
      figure.querySelector(".data").prepend(curve);
    }
  }
}

// A viewer keeps its zoom and its layers, and gets the outline of the metal as it was.
function keepView(old, viewer) {
  const [was, is] = [old, viewer].map((each) => each.layer("metal")?.getAttribute("d"));
  if (was && was !== is) viewer.layer("before").setAttribute("d", was);
  for (const box of viewer.root.querySelectorAll("input")) {
    box.checked = old.root.querySelector(`input[value="${box.value}"]`)?.checked ?? true;
    if (box.value === "before") box.parentElement.hidden = was === is;
  }
  viewer.switchLayers();
  if (old.view !== old.whole) viewer.show(old.view);
}

function takeIn(html) {
  const page = new DOMParser().parseFromString(html, "text/html");
  const [old, main, oldViewers, top] = [document.querySelector("main"), page.querySelector("main"), viewers, scrollY];
  const opened = [...old.querySelectorAll("details")].map((each) => each.open);
  main.querySelectorAll("details").forEach((each, n) => { each.open = opened[n] ?? each.open; });
  moved = changedFigures(old, main);
  keepOldCurves(old, main);
  old.replaceWith(main);
  document.title = page.title;
  startViewers();
  startReadouts();
  viewers.forEach((viewer, name) => oldViewers.has(name) && keepView(oldViewers.get(name), viewer));
  scrollTo(scrollX, top);
}

function tell(state) {
  if (told === (told = JSON.stringify(state))) return;
  panel.hidden = !state;
  if (!state) return;
  panel.className = state.error ? "error" : "";
  const rows = moved.slice(0, MOST_CHANGES).map((cells) => element("tr", ...cells.map((cell) => element("td", cell))));
  const more = moved.length > MOST_CHANGES ? [`and ${moved.length - MOST_CHANGES} more`] : [];
  const heading = state.error ? "The last save wrote no files" : moved.length ? "What moved" : "Watching the design";
  const body = state.error && state.stale ? [] : [element("table", ...rows), ...more];
  if (state.error) body.push(element("pre", state.error));
  const summary = element("summary", heading + (state.busy ? ": working…" : ""));
  panel.replaceChildren(Object.assign(element("details", summary, ...body), { open: true }));
}

async function watch(shown, files) {
  for (;;) {
    const state = await news(files.state);
    if (state?.page && state.page !== shown) {
      const page = await news(files.page);
      if (page) takeIn(page.html);
      shown = page?.page ?? shown;
    }
    const listed = document.querySelector("#delivery");
    if (state?.files && listed.news !== state.files) listed.innerHTML = listed.news = state.files;
    tell(state);
    await new Promise((resolve) => setTimeout(resolve, state ? 30 : 1500));
  }
}
