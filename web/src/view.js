// The results. What belongs to an earlier link is dimmed, and cannot be saved.

import { byId, find, make, save } from "./dom.js";

/** @typedef {"ber" | "response" | "signal"} FigureName */

export const pointChoice = find("#point", HTMLSelectElement);

/** The remarks on show. @type {Set<string>} */
const told = new Set();

/** @param {string} name @param {(() => void) | null} action */
function offer(name, action) {
  Object.assign(byId(name), { onclick: action, disabled: !action });
}

/** @param {string} id @param {string} text */
function offerCopy(id, text) {
  offer(id, async () => {
    try {
      await navigator.clipboard.writeText(text);
      showStatus("Copied");
    } catch {
      showStatus("The browser allows no copying; select the text instead");
    }
  });
}

/** @param {string} text */
export function showStatus(text) {
  byId("status").textContent = text;
}

/** @param {number} fraction */
export function showProgress(fraction) {
  find("#progress", HTMLProgressElement).value = fraction;
}

/** The button keeps the keyboard's focus, which a disabled one would lose. @param {boolean} isBusy */
export function showBusy(isBusy) {
  byId("stop").ariaDisabled = String(!isBusy);
  byId("results").ariaBusy = String(isBusy);
}

/** @param {FigureName} name */
export function dimFigure(name) {
  byId(name).classList.add("stale");
  find(`#${name} figcaption`, HTMLElement).replaceChildren();
  offer(`save-${name}`, null);
}

export function dimResults() {
  for (const name of /** @type {const} */ (["ber", "response", "signal"])) dimFigure(name);
  for (const id of ["rows", "note", "command"]) byId(id).classList.add("stale");
  for (const id of ["save-csv", "copy-command", "copy-address"]) offer(id, null);
  byId("remarks").replaceChildren();
  told.clear();
  pointChoice.disabled = true;
  showProgress(0);
}

/** @param {Remark[]} remarks */
export function showRemarks(remarks) {
  for (const { kind, text } of remarks) {
    if (told.has(text)) continue;
    told.add(text);
    const opening = make("b", {}, kind === "note" ? "Note: " : "Warning: ");
    byId("remarks").append(make("li", { className: kind }, opening, text));
  }
}

/** As an image, a figure can run no script. @param {FigureName} name @param {Picture} picture */
export function showFigure(name, picture) {
  const image = find(`#${name} img`, HTMLImageElement);
  byId(name).classList.remove("stale");
  image.hidden = "refusal" in picture;
  if ("refusal" in picture) {
    find(`#${name} figcaption`, HTMLElement).textContent = `No figure: ${picture.refusal}`;
  } else {
    image.src = `data:image/svg+xml,${encodeURIComponent(picture.svg)}`;
    offer(`save-${name}`, () => save(`${name}.svg`, "image/svg+xml", picture.svg));
  }
}

/** @param {Values["plan"]} plan @param {LinkRequest} request */
export function showPlan({ command, points }, request) {
  Object.assign(byId("command"), { textContent: command, className: "" });
  const files = Object.keys(request.files).join(" and ");
  byId("files").textContent = files && `First save what you pasted as ${files}.`;
  offerCopy("copy-command", command);
  offerCopy("copy-address", location.href);
  const chosen = pointChoice.selectedOptions[0]?.text;
  pointChoice.replaceChildren(...points.map(({ label }) => new Option(label)));
  pointChoice.selectedIndex = Math.max(0, points.findIndex(({ label }) => label === chosen));
  pointChoice.disabled = false;
}

/** @param {Values["report"]} report */
export function showReport({ columns, cells, note, csv, figure }) {
  /** @param {"th" | "td"} tag @param {string[]} texts */
  const row = (tag, texts) => make("tr", {}, ...texts.map((text) => make(tag, {}, text)));
  const body = make("tbody", {}, ...cells.map((texts) => row("td", texts)));
  byId("rows").replaceChildren(make("thead", {}, row("th", columns)), body);
  byId("rows").className = "";
  Object.assign(byId("note"), { textContent: note, className: "help" });
  showFigure("ber", figure);
  offer("save-csv", () => save("ber.csv", "text/csv", csv));
}
