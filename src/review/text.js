// Shows the user's strings. They reach the page only as text nodes, each isolated from the direction of the others.

/** Characters that cannot be seen, or that would reorder what follows. Tabs, line breaks and joiners have their uses. */
const HIDDEN = /((?![\t\n\u200C\u200D\u{E0020}-\u{E007F}]|\r\n)[\p{Cc}\p{Cf}\p{Zl}\p{Zp}])/u;
/** Where they are the difference, all are named but a plain space and the parts of an emoji. */
const HIDDEN_CHANGE = /((?! |\uFE0F?\u200D\p{Extended_Pictographic})[\p{Cc}\p{Z}\p{Default_Ignorable_Code_Point}])/u;
/** Unchanged text that is longer than this is folded, but for some at its ends. */
const [LONGEST_UNFOLDED, FOLD_CONTEXT] = [300, 80];

const counted = (count, noun) => `${figure(count)} ${noun}${count === 1 ? "" : "s"}`;
const capitalised = (text) => text.replace(/^./, (first) => first.toUpperCase());
const codeOf = (character) => `U+${character.codePointAt(0).toString(16).toUpperCase().padStart(4, "0")}`;

/** As `element`, for more children than a call can take. */
function filled(name, classes, children) {
  const made = element(name, classes);
  children.forEach((child) => made.append(child));
  return made;
}

/** Nodes that show `text`, with the code of each character that is `hidden`. */
function revealed(text, hidden = HIDDEN) {
  const stand = (character) => character === "\n" ? element("span", "break", "\n") : element("span", "code", codeOf(character));
  return text.split(hidden).map((part, index) => (index % 2 ? stand(part) : part)).filter(Boolean);
}

const typed = (text) => filled("bdi", "", revealed(text));
/** The same for where there can be no elements. */
const spelled = (text) => text.split(HIDDEN).map((part, index) => (index % 2 ? `[${codeOf(part)}]` : part)).join("");

function folded(text) {
  const characters = [...text];
  if (characters.length <= LONGEST_UNFOLDED) return revealed(text);
  const part = (start, end) => revealed(characters.slice(start, end).join(""));
  // The fold starts and ends at spaces, if there are any near.
  const toSpace = (some) => FOLD_CONTEXT - Math.max(0, some.slice(0, FOLD_CONTEXT / 2).indexOf(" "));
  const start = toSpace(characters.slice(0, FOLD_CONTEXT).reverse());
  const end = characters.length - toSpace(characters.slice(-FOLD_CONTEXT));
  const fold = element("button", "fold", `${figure(end - start)} more characters`);
  fold.onclick = () => fold.replaceWith(filled("span", "", part(start, end)));
  return [...part(0, start), fold, ...part(end)];
}

/** A string from the parts that `page.rs` writes. `tag` is that of its changed characters. */
function marked(parts, tag) {
  if (!parts?.length) return element("span", "absent", parts ? "empty" : "missing");
  const piece = (text, index) => (index % 2 ? filled(tag, "", revealed(text, HIDDEN_CHANGE)) : revealed(text));
  const isWhole = ([kept, changed = "", ...rest]) => !kept && !rest.join("") && /\S\S\S/u.test(changed);
  return filled("bdi", "", parts.flatMap((part) =>
    Array.isArray(part) ? filled("mark", isWhole(part) ? "whole" : "", part.flatMap(piece))
    : typeof part === "number" ? element("span", "omitted", ` … ${counted(part, "character")} left out … `)
    : folded(part)));
}

const plain = (parts) => (parts ?? []).flat().filter((part) => typeof part === "string").join("");
/** For searching, which ignores case and accents. */
const loose = (text) => text.normalize("NFD").replace(/[\u0300-\u036F]/g, "").toLowerCase();

