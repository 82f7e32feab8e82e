// The read-out of the plots and the Smith charts. It gives points that were computed, and none between.

const signed = (value, digits) => value.toFixed(digits).replace("-", "−");
const nearest = (points, distance) => points.reduce((best, each) => distance(each) < distance(best) ? each : best);

function readPlot(figure, [x]) {
  const curves = [...figure.querySelectorAll(".curve:not(.before)")];
  const pointsOf = (curve) => (curve.points ??= piecesOf(curve).flat());
  const [frequency] = nearest(curves.flatMap(pointsOf), ([f]) => Math.abs(f - x));
  const lines = [`${+frequency.toPrecision(5)} GHz`];
  let dots = "";
  for (const curve of curves.filter((each) => pointsOf(each).length)) {
    const [f, value] = nearest(pointsOf(curve), ([each]) => Math.abs(each - frequency));
    const limits = [...figure.querySelectorAll(".limit")].filter(({ dataset }) => {
      const [low, high] = dataset.band.split(" ").map(Number);
      return dataset.curve === curve.dataset.label && f >= low * 0.999999 && f <= high * 1.000001;
    });
    const elsewhere = f === frequency ? "" : ` at ${+f.toPrecision(5)} GHz`;
    lines.push(`${curve.dataset.label}: ${signed(value, 2)} ${figure.dataset.unit}${elsewhere}`);
    lines.push(...new Set(limits.map(({ dataset }) => `\u2003asked: ${dataset.words}`)));
    dots += `M${f},${value}h0`;
  }
  figure.querySelector(".cursor").setAttribute("d", `M${frequency},-400V400`);
  return [lines, dots];
}

function readSmith(figure, at) {
  const named = [...figure.querySelectorAll(".curve:not(.before)")].filter((curve) => curve.dataset.names).flatMap((curve) => {
    const names = curve.dataset.names.split("\n");
    return piecesOf(curve).flat().map((point, n) => ({ point, name: names[n] }));
  });
  const distance = ({ point }) => Math.hypot(point[0] - at[0], point[1] - at[1]);
  const near = named.filter((each) => distance(each) < 0.06);
  const { point: [re, im], name } = near.length ? nearest(near, distance) : { point: at };
  const size = Math.hypot(re, im);
  if (size > 1 && !name) return [[], ""];
  const ohms = [1 - size ** 2, 2 * im].map((part) => 50 * part / ((1 - re) ** 2 + im ** 2));
  return [[
    ...(name ? [name] : []),
    `Γ ${size.toFixed(3)} ∠ ${signed(Math.atan2(im, re) * 180 / Math.PI, 1)}°`,
    `Z ${signed(ohms[0], 1)} ${ohms[1] < 0 ? "−" : "+"} j${Math.abs(ohms[1]).toFixed(1)} Ω`,
  ], `M${re},${im}h0`];
}

function startReadouts() {
  for (const figure of document.querySelectorAll(".plot, .smith")) {
    const [svg, card] = [figure.querySelector("svg"), figure.querySelector(".card")];
    const read = (event) => {
      const [lines, dots] = (figure.matches(".plot") ? readPlot : readSmith)(figure, pointIn(figure.querySelector(".data"), event));
      figure.querySelector(".cursor.dots").setAttribute("d", dots);
      card.value = lines.join("\n");
      lines.length ? placeCard(card, event.clientX, event.clientY) : card.hidden = true;
    };
    svg.addEventListener("pointermove", read);
    svg.addEventListener("pointerdown", read);
    svg.addEventListener("pointerleave", () => {
      card.hidden = true;
      figure.querySelectorAll(".cursor").forEach((each) => each.removeAttribute("d"));
    });
  }
}

startReadouts();
