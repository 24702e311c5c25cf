// Steps through traces. Every view is drawn anew from the number of the step, so going back needs no history.
// The user's text reaches the page only as text nodes.

const ROW_HEIGHT = 22;
const MOST_LEVELS = 16;
const STACK_ROWS = 9;
const SOURCE_LINES = 9;
const [CHART_WIDTH, CHART_HEIGHT] = [400, 60];
const PLAYING_PAUSE_MS = 400;

function fromTemplate(id, parent) {
  return parent.appendChild(byId(id).content.firstElementChild.cloneNode(true));
}

/** Gives names to the members of the arrays that `page.rs` writes, and adds what follows from them. */
function decode(trace) {
  const entries = trace.entries.map((members, index) => {
    const [sign, full, brief, level, caller, start, end, successor, depth, outcome, mark] = members;
    const [label, isCall] = [sign + (brief ?? full), depth !== null];
    return { index, label, full, level, caller, start, end: end ?? Infinity, successor, depth, outcome, mark, isCall };
  });
  for (const entry of entries) {
    const caller = entries[entry.caller];
    entry.replaces = caller?.successor === entry.index ? caller : undefined;
    // The call that lies under it on the stack.
    entry.below = entry.replaces ? caller.below : caller;
  }
  const steps = trace.steps.map(([index, isReturn, place]) => {
    const entry = entries[index];
    const running = entry.isCall ? entry : entry.below;
    return { entry, isReturn, running, depth: (running?.depth ?? 0) - isReturn, place: trace.places[place] };
  });
  const sources = trace.sources.map(([name, text]) => ({ name, lines: text.split(/\r?\n/) }));
  return { ...trace, entries, steps, sources, deepest: steps.reduce((most, step) => Math.max(most, step.depth), 0) };
}

/** Says what happens in a step. */
function nowView(pane) {
  return (_, { entry, isReturn }) => {
    pane.querySelector(".now").textContent =
      isReturn ? `Return: ${entry.full} ${entry.outcome}`
      : entry.replaces ? `Tail call: ${entry.full} takes the place of its caller`
      : `${entry.isCall ? "Call" : "Loop"}: ${entry.full}`;
  };
}

/** The tree of calls. Only the rows in sight exist, so its size does not matter. */
function treeView(pane, { entries }) {
  const [box, rows] = [".tree", ".rows"].map((name) => pane.querySelector(name));
  rows.style.height = `${entries.length * ROW_HEIGHT}px`;
  let [now, current] = [0, undefined];

  function row(entry) {
    const guides = "│ ".repeat(Math.min(entry.level, MOST_LEVELS));
    const level = entry.level > MOST_LEVELS ? `[${entry.level}] ` : "";
    const made = element("div", "row", element("span", "guides", guides), level, element("span", "label", entry.label));
    // A call that hands its whole result over to a tail call never sees it.
    const successor = entries[entry.successor];
    if (entry.end <= now && entry.outcome !== successor?.outcome) {
      made.append(element("span", "outcome", ` ${entry.outcome}`));
    }
    if (entry.mark) made.append(element("span", `mark ${entry.mark}`, entry.mark));
    made.classList.toggle("current", entry === current);
    made.classList.toggle("future", entry.start > now);
    made.classList.toggle("replaced", successor?.start <= now);
    made.classList.toggle("turn", !entry.isCall);
    made.classList.toggle("failed", entry.isCall && !entry.outcome.startsWith("="));
    made.style.top = `${entry.index * ROW_HEIGHT}px`;
    made.onclick = () => show(entry.start);
    return made;
  }

  function draw() {
    const first = Math.floor(box.scrollTop / ROW_HEIGHT);
    rows.replaceChildren(...entries.slice(first, first + Math.ceil(box.clientHeight / ROW_HEIGHT) + 1).map(row));
  }

  box.onscroll = draw;
  return (index, step) => {
    [now, current] = [index, step.entry];
    const top = current.index * ROW_HEIGHT;
    box.scrollTop = clamp(box.scrollTop, top + 3 * ROW_HEIGHT - box.clientHeight, top - 2 * ROW_HEIGHT);
    draw();
    // As much of the current row as fits, but never less than its start.
    const { firstChild, lastChild } = rows.querySelector(".current");
    const [start, end] = [firstChild.offsetWidth, lastChild.offsetLeft + lastChild.offsetWidth];
    box.scrollLeft = Math.min(start - 30, end + 10 - box.clientWidth);
  };
}

/** The open calls, under a chart of their number over time. Panes share its scales, so that they can be compared. */
function stackView(pane, { steps, deepest }) {
  const chart = pane.querySelector("svg");
  const across = (index) => (index / stepCount) * CHART_WIDTH;
  const up = (depth) => CHART_HEIGHT * (1 - (0.92 * depth) / Math.max(greatestDepth, 4));
  const stride = Math.ceil(stepCount / CHART_WIDTH);
  let outline = `M0 ${CHART_HEIGHT}`;
  for (let first = 0; first < steps.length; first += stride) {
    const part = steps.slice(first, first + stride);
    outline += `V${up(Math.max(...part.map((step) => step.depth)))}H${across(first + part.length)}`;
  }
  chart.querySelector(".profile").setAttribute("d", `${outline}V${CHART_HEIGHT}`);
  chart.onclick = (event) => show(Math.floor((event.offsetX / chart.clientWidth) * stepCount));

  return (index, { running, isReturn }) => {
    const frames = [];
    for (let call = running; call && frames.length < STACK_ROWS; call = call.below) {
      const isGap = frames.length === STACK_ROWS - 1 && call.depth > 1;
      frames.push(isGap ? element("li", "gap", `… ${figure(call.depth)} more`) : element("li", "", call.label));
    }
    frames[0]?.classList.add("current");
    if (isReturn) frames[0].append(element("span", "outcome", ` ${running.outcome}`));
    pane.querySelector(".stack").replaceChildren(...frames.reverse());
    pane.querySelector(".depth span").textContent = `${figure(running?.depth ?? 0)} deep, and at most ${figure(deepest)}`;
    chart.querySelector(".cursor").setAttribute("d", `M${across(index + 0.5)} 0V${CHART_HEIGHT}`);
  };
}

/** The lines round the code that is running. */
function sourceView(pane, { sources }) {
  const [box, caption] = [".source", ".code span"].map((name) => pane.querySelector(name));
  return (_, { place }) => {
    caption.textContent = "";
    box.replaceChildren();
    if (!place) return;
    const [source, running, column] = place;
    const { name, lines } = sources[source];
    const first = clamp(running - Math.ceil(SOURCE_LINES / 2), 0, lines.length - SOURCE_LINES);
    lines.slice(first, first + SOURCE_LINES).forEach((text, offset) => {
      const number = first + offset + 1;
      const line = box.appendChild(element("div", "line", element("span", "number", number)));
      if (number !== running) return line.append(text);
      const before = [...text].slice(0, column - 1).join("");
      const [word] = text.slice(before.length).match(/^.?[\p{L}\p{N}:_.-]*/u);
      line.append(before, element("mark", "", word), text.slice(before.length + word.length));
      line.classList.add("current");
    });
    caption.textContent = `line ${running} of ${name}`;
    const { offsetLeft, offsetWidth } = box.querySelector("mark") ?? {};
    box.scrollLeft = offsetLeft + offsetWidth + 40 - box.clientWidth;
  };
}

/** The table of an edit distance, with how often each cell has been computed so far. */
function tableView(pane, { table, entries }) {
  pane.querySelector(".cells").hidden = !table;
  if (!table) return () => {};
  pane.classList.add("has-table");
  const [down, across] = table.strings.map((string) => ["", ...string]);
  const grid = pane.querySelector("table");
  grid.insertRow().append(...["", ...across].map((character) => element("th", "", character)));
  const cells = down.flatMap((character) => {
    const row = grid.insertRow();
    row.append(element("th", "", character));
    return across.map(() => row.insertCell());
  });
  const visits = table.visits.map(([index, row, column, isComputed, value, step]) => (
    { entry: entries[index], cell: row * across.length + column, isComputed, value, step: step ?? Infinity }
  ));
  const cellOf = new Map(visits.map((visit) => [visit.entry, visit.cell]));
  const tally = (now) => {
    const [counts, values] = [0, ""].map((start) => cells.map(() => start));
    for (const { entry, cell, isComputed, value, step } of visits) {
      if (entry.start <= now) counts[cell] += isComputed;
      if (step <= now) values[cell] = value;
    }
    return { counts, values };
  };
  const most = Math.max(...tally(Number.MAX_VALUE).counts, 2);

  return (index, { entry }) => {
    const { counts, values } = tally(index);
    cells.forEach((cell, place) => {
      const count = counts[place];
      cell.replaceChildren(values[place], element("small", "", count ? `×${figure(count)}` : ""));
      cell.style.setProperty("--heat", count ? Math.log(count) / Math.log(most) : 0);
      cell.classList.toggle("current", cellOf.get(entry) === place);
    });
    const [total, filled] = [counts.reduce((sum, count) => sum + count), counts.filter(Boolean).length];
    pane.querySelector(".cells span").textContent = `cells: ${figure(filled)}, times computed: ${figure(total)}`;
  };
}

/** Adds a trace to the page, and gives the function that shows one of its steps. */
function addPane(trace) {
  const summary = fromTemplate("summary", byId("summaries"));
  summary.querySelector("h2").textContent = traces.length > 1 ? trace.title : "";
  summary.querySelector("p").textContent = trace.summary;
  if (trace.steps.length === 0) {
    byId("panes").append(element("section", ""));
    return () => {};
  }
  const pane = fromTemplate("pane", byId("panes"));
  const views = [nowView, tableView, treeView, stackView, sourceView].map((view) => view(pane, trace));
  // The shorter of two traces rests at its end.
  return (wanted) => {
    const index = Math.min(wanted, trace.steps.length - 1);
    views.forEach((view) => view(index, trace.steps[index]));
  };
}

const traces = data.map(decode);
const stepCount = Math.max(1, ...traces.map((trace) => trace.steps.length));
const greatestDepth = Math.max(...traces.map((trace) => trace.deepest));
const panes = traces.map(addPane);
const slider = byId("slider");
let [shown, player] = [0, undefined];

function show(index) {
  shown = clamp(index, 0, stepCount - 1);
  slider.value = shown + 1;
  byId("position").textContent = `Step ${figure(shown + 1)} of ${figure(stepCount)}`;
  panes.forEach((pane) => pane(shown));
  if (player && shown === stepCount - 1) togglePlaying();
}

function togglePlaying() {
  if (!player && shown === stepCount - 1) show(0);
  player = player ? clearInterval(player) : setInterval(() => show(shown + 1), PLAYING_PAUSE_MS);
  byId("play").textContent = player ? "Pause" : "Play";
}

const commands = [
  ["first", "Home", () => show(0)],
  ["back", "ArrowLeft", (event) => show(shown - (event.shiftKey ? 10 : 1))],
  ["forward", "ArrowRight", (event) => show(shown + (event.shiftKey ? 10 : 1))],
  ["last", "End", () => show(stepCount)],
  ["play", "p", togglePlaying],
];
commands.forEach(([id, , command]) => byId(id).addEventListener("click", command));
document.addEventListener("keydown", (event) => {
  const [, , command] = commands.find(([, key]) => key === event.key) ?? [];
  if (!command || event.altKey || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  command(event);
});
slider.max = stepCount;
slider.addEventListener("input", () => show(slider.value - 1));
// An address that ends in #12 opens at step 12.
const showAddressed = () => show((parseInt(location.hash.slice(1), 10) || 1) - 1);
window.addEventListener("hashchange", showAddressed);
showAddressed();
