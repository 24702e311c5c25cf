// The histogram and its threshold. Scores are handled as ticks, the whole numbers of their bins, which rise from the
// doubtful to the good. So every count is exact. A pair passes if its tick is at least the threshold's.

const [MOST_BARS, MOST_STOPS] = [60, 500];
const TICK_LABEL_PIXELS = 56;
const direction = data.isSimilarity ? 1 : -1;
const scored = data.bins.reduce((sum, [, count]) => sum + count, 0);

const scoreAt = (tick) => Number(`${direction * tick}e${data.exponent}`) + 0;
const tickOf = (score) => Number((direction * score * 10 ** -data.exponent).toPrecision(15));
const down = (tick, step) => Math.floor(tick / step) * step;
const countFrom = (least) => data.bins.reduce((sum, [tick, count]) => (tick >= least ? sum + count : sum), 0);
const percent = (share) => `${100 * share}%`;
const brief = new Intl.NumberFormat("en", { notation: "compact" }).format;

/** The first of `factors` times a power of ten that is at least `least`. */
function roundAbove(least, factors = [1, 2, 5]) {
  for (let power = 1; ; power *= 10) {
    const factor = factors.find((factor) => factor * power >= least);
    if (factor) return factor * power;
  }
}

/** Lays out the bars, and the stops at which the threshold can be set. */
function layOut() {
  const ticks = data.bins.map(([tick]) => tick);
  const one = Math.max(1, 10 ** -data.exponent);
  const isWhole = !data.isSimilarity && ticks.every((tick) => tick % one === 0);
  const grain = isWhole ? one : 1;
  const [worst, top, ideal] = [data.threshold ?? ticks[0], ticks.at(-1), tickOf(data.isSimilarity ? 1 : 0)];
  // The axis reaches the score of equal strings, unless all scores are far from it.
  const best = ideal - top > top - worst + 10 * one ? top : Math.max(top, ideal);
  // A few far outliers would squeeze all else into one bar, so they share a bar at the end.
  const bulk = best - ticks.findLast((tick) => countFrom(tick) >= 0.95 * scored);
  const hasOutliers = !data.isSimilarity && bulk > 0 && best - worst > Math.max(5 * bulk, MOST_BARS * grain);
  const span = Math.max(hasOutliers ? 2 * bulk : best - worst, isWhole ? 4 * one : one / 50);
  const width = roundAbove(Math.max(span / MOST_BARS, grain));
  const step = Math.min(roundAbove(Math.max(span / MOST_STOPS, grain), [1]), 10 ** Math.floor(Math.log10(width)));
  const [start, end] = [down(best - span, width) - (hasOutliers ? width : 0), down(best, width) + width];

  const bars = [];
  for (let low = start; low < end; low += width) {
    const from = hasOutliers && low === start ? -Infinity : low;
    bars.push({ low, isRest: from !== low, count: countFrom(from) - countFrom(low + width) });
  }
  const first = data.threshold ?? down(worst, hasOutliers ? step : width);
  const stops = [first];
  for (let stop = start + (hasOutliers ? width : 0); stop <= best; stop += step) {
    if (stop > first) stops.push(stop);
  }
  const across = (tick) => {
    const share = clamp((tick - start) / (end - start), 0, 1);
    return data.isSimilarity ? share : 1 - share;
  };
  return { bars, stops, width, across, grain, isDiscrete: isWhole && width === one };
}

/** The scores in a bar. */
function extent({ low, isRest }, { width, isDiscrete }) {
  const [worst, bound] = [scoreAt(low), scoreAt(low + width)];
  if (isRest) return `Above ${bound}`;
  if (isDiscrete || (data.isSimilarity && worst === 1)) return worst;
  return data.isSimilarity ? `From ${worst} to below ${bound}` : worst === 0 ? "Up to 0" : `Above ${bound}, up to ${worst}`;
}

/** Draws the bars anew, and gives their elements. */
function drawBars(layout) {
  const { bars, width, across, isDiscrete } = layout;
  const tallest = Math.max(...bars.map((bar) => bar.count));
  const isLogarithmic = byId("logarithmic").checked;
  const up = (count) => (isLogarithmic ? Math.log(2 * count) / Math.log(2 * tallest) : count / tallest);
  const placed = (made, styles) => (Object.assign(made.style, styles), made);

  const levels = [];
  const rise = roundAbove(tallest / 5);
  for (let level = isLogarithmic ? 1 : rise; level <= tallest; level = isLogarithmic ? 10 * level : level + rise) levels.push(level);
  byId("counts").replaceChildren(...levels.map((level) => placed(element("span", "", brief(level)), { bottom: percent(up(level)) })));

  const made = bars.map(({ low, count }, index) => {
    const bar = element("div", "bar", placed(element("div", ""), { height: count ? `max(2px, ${percent(up(count))})` : 0 }));
    bar.title = `${extent(bars[index], layout)}: ${counted(count, data.noun)}`;
    return placed(bar, { left: percent(Math.min(across(low), across(low + width))), width: percent(1 / bars.length) });
  });
  const rules = levels.map((level) => placed(element("div", "rule"), { bottom: percent(up(level)) }));
  byId("bars").replaceChildren(...rules, ...made);

  const room = Math.max(2, byId("plot").clientWidth / TICK_LABEL_PIXELS);
  let spacing = roundAbove((width * bars.length) / room);
  while (spacing % width) spacing = roundAbove(spacing + 1);
  const label = (text, tick) => placed(element("span", "", text), { left: percent(across(tick)) });
  const isClear = ({ low }) => !bars[0].isRest || low - bars[0].low > 0.8 * spacing;
  const labels = bars.filter((bar) => bar.low % spacing === 0 && isClear(bar))
    .map(({ low }) => label(scoreAt(low), low + (isDiscrete ? width / 2 : 0)));
  byId("ticks").replaceChildren(...labels, ...(bars[0].isRest ? [label("more", bars[0].low + width / 2)] : []));
  return made;
}

/** Draws the histogram. It calls `onMove` with the first threshold, which all pairs pass, and with each later one. */
function startChart(onMove) {
  const layout = layOut();
  const { bars, stops, width, across, grain } = layout;
  const [plot, handle, box] = ["plot", "handle", "threshold"].map(byId);
  let [threshold, elements] = [stops[0], []];

  function paint() {
    let failing = scored - countFrom(threshold);
    bars.forEach(({ low, isRest, count }, index) => {
      // Only a bar with pairs on both sides is split.
      const share = failing >= count ? 1 : failing <= 0 ? 0 : isRest ? failing / count : (threshold - low) / width;
      failing -= count;
      elements[index].style.setProperty("--failing-share", share);
    });
    handle.style.setProperty("--across", across(threshold));
    handle.ariaValueNow = handle.firstChild.textContent = scoreAt(threshold);
  }
  function move(tick, isTyped = false) {
    if (!isTyped) box.value = scoreAt(tick);
    if (tick === threshold) return;
    threshold = tick;
    paint();
    onMove(threshold);
  }
  function draw() {
    elements = drawBars(layout);
    paint();
  }

  function follow({ clientX }) {
    const { left, width } = plot.getBoundingClientRect();
    const gap = (stop) => Math.abs(left + across(stop) * width - clientX);
    move(stops.reduce((nearest, stop) => (gap(stop) < gap(nearest) ? stop : nearest)));
  }
  plot.onpointerdown = (event) => {
    if (event.button !== 0) return;
    plot.setPointerCapture(event.pointerId);
    // A finger may be about to scroll the page.
    if (event.pointerType !== "touch") follow(event);
  };
  plot.onpointermove = (event) => plot.hasPointerCapture(event.pointerId) && follow(event);
  plot.onpointerup = (event) => {
    plot.onpointermove(event);
    handle.focus({ preventScroll: true });
  };
  handle.onkeydown = (event) => {
    const keys = { ArrowRight: 1, ArrowUp: 1, ArrowLeft: -1, ArrowDown: -1, PageUp: 10, PageDown: -10, End: Infinity, Home: -Infinity };
    const steps = direction * keys[event.key] * (event.shiftKey ? 10 : 1);
    if (!steps || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    const here = steps > 0 ? stops.findLastIndex((stop) => stop <= threshold) : stops.filter((stop) => stop < threshold).length;
    move(stops[clamp(here + steps, 0, stops.length - 1)]);
  };
  // A number between two ticks goes to the stricter, and one that the run knows nothing of to its own threshold.
  const typedTick = () => Math.max(-down(-clamp(tickOf(box.valueAsNumber), -1e15, 1e15), grain), data.threshold ?? -Infinity);
  box.oninput = () => box.value && move(typedTick(), true);
  box.onchange = () => move(box.value ? typedTick() : threshold);

  const counts = bars.map((bar) => bar.count).filter(Boolean).sort((a, b) => a - b);
  byId("logarithmic").checked = counts.at(-1) > 20 * counts[Math.floor((counts.length - 1) / 2)];
  byId("logarithmic").onchange = draw;
  window.addEventListener("resize", draw);
  [handle.ariaValueMin, handle.ariaValueMax] = [stops[0], stops.at(-1)].map(scoreAt).sort((a, b) => a - b);
  box.value = scoreAt(threshold);
  box.step = Math.abs(scoreAt(stops.length > 2 ? stops.at(-1) - stops.at(-2) : grain));
  draw();
  onMove(threshold);
}

