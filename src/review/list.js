// The table of pairs. Only its first rows exist, so it follows the threshold at once.

/** So many rows are added at a time, or fewer if they have so many characters. */
const [MOST_ROWS, MOST_CHARACTERS] = [50, 40_000];
/** From so many characters on, a field is a passage. */
const LONG_FIELD = 120;
/** For judging whether the fields fit side by side. */
const [CHARACTER_PIXELS, WIDEST_COLUMN, LEAST_TABLE_PIXELS] = [8, 24, 650];
const SIDES = data.isSimilarity ? { passing: "at or above", failing: "below" } : { passing: "at or below", failing: "above" };
const collator = new Intl.Collator(undefined, { numeric: true });

/** Gives names to the members of the arrays that `page.rs` writes. */
const pairs = data.pairs.map(([tick, score, names, fields], index) => ({ index, tick, score, names, fields }));
const searchable = (pair) => (pair.text ??= loose([pair.score, ...pair.names, ...pair.fields.flat().map(plain)].join("\n")));

/** For each field, how many characters hold its heading and nine in ten of its strings. */
const widths = data.fields.map((heading, index) => {
  const lengths = pairs.slice(0, 200).flatMap((pair) => pair.fields[index].map((parts) => plain(parts).length));
  return Math.max(lengths.sort((a, b) => a - b)[Math.floor(0.9 * lengths.length)], heading.length - 3, 4);
});

/** Lets two passages scroll together. */
function tie(boxes) {
  const range = (box) => box.scrollHeight - box.clientHeight;
  boxes.forEach((box, index) => box.addEventListener("scroll", () => {
    if (box.matches(":hover, :focus")) boxes[1 - index].scrollTop = (box.scrollTop / range(box)) * range(boxes[1 - index]);
  }));
}

function fieldCell([left, right], index) {
  const strings = [marked(left, "del"), marked(right, "ins")];
  const cell = element("td", "field", element("div", "left", strings[0]), element("div", "right", strings[1]));
  cell.style.setProperty("--characters", widths[index]);
  tie(strings);
  const isPartial = !left || !right;
  cell.classList.toggle("partial", isPartial);
  cell.classList.toggle("same", data.fields.length > 1 && !isPartial && plain(left) === plain(right));
  cell.classList.toggle("long", plain(left).length > LONG_FIELD);
  if (data.fields.length > 1) cell.dataset.heading = spelled(data.fields[index]);
  return cell;
}

function row({ score, names, fields }) {
  return element("tr", "",
    element("td", "score", typed(score), element("small", "")),
    element("td", "names", ...names.map((name) => element("div", "", typed(name)))),
    ...fields.map(fieldCell));
}

/** Each column, with how it sorts and what its two orders are called. */
function columns() {
  const byText = (key) => (a, b) => collator.compare(key(a), key(b));
  const byScore = (a, b) =>
    (a.tick === null) - (b.tick === null) || a.score - b.score || direction * (a.tick - b.tick) || collator.compare(a.score, b.score);
  return [
    { heading: data.score, compare: byScore, orders: ["Lowest first", "Highest first"] },
    { heading: data.names, compare: (a, b) => a.index - b.index, orders: ["In the file's order", "In reverse order"] },
    ...data.fields.map((heading, index) => ({
      heading,
      compare: byText((pair) => (pair.keys ??= pair.fields.map(([left, right]) => plain(left ?? right)))[index]),
      orders: ["A to Z", "Z to A"].map((order) => `${spelled(heading)}, ${order}`),
    })),
  ];
}

/** Draws the table, and gives the function that tells it of a new threshold. */
function startList() {
  const [search, order, side, more] = ["search", "order", "side", "more"].map(byId);
  const table = document.querySelector("table");
  let [threshold, listed, shown] = [0, [], 0];

  const sideOf = ({ tick }) => (tick === null ? "" : tick >= threshold ? "passing" : "failing");
  // Of two pairs that are as near, the one that fails comes first.
  const doubt = ({ tick }) => (tick === null ? Number.MAX_VALUE : Math.abs(tick - threshold + 0.25));
  const orders = [{ name: "Most doubtful first", compare: (a, b) => doubt(a) - doubt(b) }];
  for (const { heading, compare, orders: [rising, falling] } of columns()) {
    const first = orders.length;
    const header = table.tHead.rows[0].appendChild(element("th", "", element("button", "", typed(heading))));
    orders.push({ name: rising, compare, header, sort: "ascending" });
    orders.push({ name: falling, compare: (a, b) => compare(b, a), header, sort: "descending" });
    header.onclick = () => {
      order.selectedIndex = order.selectedIndex === first ? first + 1 : first;
      list();
    };
  }
  order.append(...orders.map(({ name }) => new Option(name)));

  function showMore() {
    let characters = 0;
    for (const pair of listed.slice(shown, shown + MOST_ROWS)) {
      if (characters > MOST_CHARACTERS) break;
      [characters, shown] = [characters + searchable(pair).length, shown + 1];
      pair.row ??= row(pair);
      pair.row.className = sideOf(pair);
      pair.row.querySelector("small").textContent = sideOf(pair) === "failing" ? SIDES.failing : "";
      table.tBodies[0].append(pair.row);
    }
    more.hidden = shown >= listed.length;
    const whole = pairs.length < data.count ? " in the sample" : "";
    byId("status").textContent = listed.length === 0 ? `No such ${data.noun}${whole}.`
      : `Showing ${figure(shown)} of ${counted(listed.length, data.noun)}${whole}.`;
  }

  function list() {
    const wanted = loose(search.value).split(/\s+/).filter(Boolean);
    const isListed = (pair) => (!side.value || sideOf(pair) === side.value) && wanted.every((word) => searchable(pair).includes(word));
    const { compare, header, sort } = orders[order.selectedIndex];
    table.querySelector("[aria-sort]")?.removeAttribute("aria-sort");
    header?.setAttribute("aria-sort", sort);
    [listed, shown] = [pairs.filter(isListed).sort(compare), 0];
    table.tBodies[0].replaceChildren();
    showMore();
  }

  const needed = CHARACTER_PIXELS * widths.reduce((sum, width) => sum + Math.min(width, WIDEST_COLUMN) + 5, WIDEST_COLUMN);
  const fit = () => table.classList.toggle("cards", byId("pairs").clientWidth < Math.max(needed, LEAST_TABLE_PIXELS));
  window.addEventListener("resize", fit);
  fit();
  search.oninput = order.onchange = side.onchange = list;
  more.onclick = showMore;
  side.hidden = scored === 0;
  return (tick) => {
    threshold = tick;
    [...side.options].slice(1).forEach((option) => (option.text = `${capitalised(SIDES[option.value])} ${scoreAt(tick)}`));
    list();
  };
}

