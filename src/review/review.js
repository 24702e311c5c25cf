// Words the page, and joins the histogram to the table.

const nouns = `${data.noun}s`;

function sayTotals() {
  document.title = spelled(data.title);
  document.querySelector("h1").replaceChildren(...revealed(data.title));
  byId("options").append(typed(`Metric: ${[data.method, ...data.options].join(", ")}.`));
  const number = (value) => value.toLocaleString("en", { maximumFractionDigits: 4 });
  const total = ([name, value]) => element("div", "", element("dt", "", name), element("dd", "", number(value)));
  byId("totals").append(...data.totals.map(total));
}

function sayWhatIsListed() {
  document.querySelector("#pairs h2").append(capitalised(nouns));
  const [left, right] = data.sides.map((name, index) => element("span", index ? "right" : "left", typed(name)));
  const example = element("span", "", "A changed ", element("mark", "", "word"), " and its changed ", element("ins", "", "characters"));
  example.style.setProperty("--tint", "var(--faint)");
  byId("key").append(left, " ", right, " ", example);

  const sentences = [];
  if (pairs.length < data.count) {
    const worst = `the ${figure(Math.min(data.worst, scored))} with the ${data.isSimilarity ? "lowest" : "highest"} scores`;
    const choice = scored ? `: ${worst}, and the rest drawn evenly from every score` : "";
    sentences.push(`This is a sample of ${figure(pairs.length)} of the ${figure(data.count)} ${nouns}${choice}.`);
    sentences.push("Sorting and searching see only the sample. The figures above count them all.");
  }
  if (scored < data.count) {
    sentences.push(`The histogram leaves out ${counted(data.count - scored, data.noun)} whose score is not a finite number.`);
  }
  byId("sample").append(sentences.join(" "));
  byId("sample").hidden = sentences.length === 0;
}

/** Never rounds some to none or to all. */
function share(count) {
  const rounded = Math.round((1000 * count) / scored) / 10;
  return rounded === 0 && count > 0 ? "under 0.1%" : rounded === 100 && count < scored ? "over 99.9%" : `${rounded}%`;
}

function sayCounts(threshold) {
  const [score, passing] = [scoreAt(threshold), countFrom(threshold)];
  for (const [side, count] of Object.entries({ passing, failing: scored - passing })) {
    byId(side).replaceChildren(element("strong", "", figure(count)), element("span", "", `${SIDES[side]} ${score} (${share(count)})`));
  }
  const command = element("code", "", `${data.option} ${score}`);
  const isUsable = data.option && score >= 0 && (data.isSimilarity ? score <= 1 : Number.isInteger(score));
  const unseen = data.threshold === null ? [] : [" The run had ", command, `, so nothing ${SIDES.failing} that is here.`];
  byId("advice").replaceChildren(...(
    passing === scored ? ["Drag the line to try a threshold.", ...(threshold === data.threshold ? unseen : [])]
    : isUsable ? [`To keep only what is ${SIDES.passing} the line, run again with `, command]
    : [`The most doubtful ${nouns} are now those nearest the line.`]));
}

sayTotals();
byId("empty").append(typed(data.ifEmpty));
[byId("empty").hidden, byId("scores").hidden, byId("pairs").hidden] = [data.count > 0, scored === 0, data.count === 0];
if (data.count > 0) {
  sayWhatIsListed();
  const relist = startList();
  if (scored === 0) {
    relist(0);
  } else {
    document.querySelector("#scores h2").append(`${capitalised(nouns)} by `, typed(data.score));
    byId("scores").classList.toggle("reversed", !data.isSimilarity);
    startChart((threshold) => {
      sayCounts(threshold);
      relist(threshold);
    });
  }
}
