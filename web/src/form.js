// The form. Its fields and families are those that the library lists, and its values stay text.

import { byId, find, make } from "./dom.js";

/** @typedef {HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement} Control */

/** The names of the pasted texts, as files and in the address. */
const CODE_FILE = "my-code.txt";
const TAPS_FILE = "my-taps.txt";

const codesInput = find("#field-codes", HTMLInputElement);
const pasteKind = find("#paste-kind", HTMLSelectElement);
const pastedCode = find("#paste-code", HTMLTextAreaElement);
const pastedTaps = find("#paste-taps", HTMLTextAreaElement);

const specs = () => codesInput.value.split(/\s+/).filter(Boolean);

/** @param {string} spec */
const isPasted = (spec) => spec.endsWith(`:${CODE_FILE}`);

/** @param {string} id @param {string} label @param {string} help @param {Control} control */
function field(id, label, help, control) {
  control.id = id;
  control.setAttribute("aria-describedby", `${id}-error ${id}-help`);
  return make(
    "div",
    { className: "field" },
    make("label", { htmlFor: id }, label),
    control,
    make("p", { id: `${id}-error`, className: "error", role: "alert" }),
    make("p", { id: `${id}-help`, className: "help" }, help),
  );
}

/** An empty value leaves a setting to its default. @param {Input} input */
function controlOf(input) {
  if (input.choices.length === 0) return make("input", { placeholder: input.default });
  const others = input.choices.filter((choice) => choice !== input.default);
  const options = others.map((choice) => new Option(choice, choice));
  return make("select", {}, new Option(input.default, ""), ...options);
}

/** @param {string} heading */
function addGroup(heading) {
  const fields = make("div", { className: "fields" });
  byId("groups").append(make("details", {}, make("summary", {}, heading), fields));
  return fields;
}

/** @param {Control} control @param {string} value */
function fill(control, value) {
  // The library may know a value that the list does not, and else it says what is wrong.
  if (control instanceof HTMLSelectElement && ![...control.options].some((it) => it.value === value)) {
    control.append(make("option", { className: "stray", value }, `“${value}”`));
  }
  control.value = control === codesInput ? value.replace(/\s/g, " ") : value;
}

export class Form {
  /** By their names in the address. @type {Map<string, Control>} */
  #controls = new Map([["codes", codesInput]]);
  /** What an address gave that has no field of its own. @type {[string, Control][]} */
  #strays = [];

  /** @param {Values["form"]} description @param {() => void} onChange */
  constructor({ inputs, families }, onChange) {
    /** @type {Map<string | null, HTMLElement>} */
    const groups = new Map([[null, byId("common")]]);
    for (const input of inputs.filter((it) => !it.is_file)) {
      const group = groups.get(input.group) ?? addGroup(input.group ?? "");
      const control = controlOf(input);
      group.append(field(`field-${input.flag}`, input.label, input.help, control));
      groups.set(input.group, group);
      this.#controls.set(input.flag, control);
    }
    this.#controls.set(CODE_FILE, pastedCode).set(TAPS_FILE, pastedTaps);

    for (const { pattern, example, summary } of families) {
      const onclick = () => {
        const others = specs().filter((spec) => spec !== example);
        codesInput.value = (specs().includes(example) ? others : [...others, example]).join(" ");
        onChange();
      };
      byId("examples").append(make("button", { type: "button", title: summary, onclick }, example));
      byId("families").append(make("dt", {}, pattern), make("dd", {}, summary));
    }
    pastedCode.onchange = pasteKind.onchange = () => {
      const own = pastedCode.value.trim() ? [`${pasteKind.value}:${CODE_FILE}`] : [];
      codesInput.value = [...specs().filter((spec) => !isPasted(spec)), ...own].join(" ");
    };
    byId("form").onchange = onChange;
    // A paste is whole at once, so it need not wait until the field is left.
    for (const area of [pastedCode, pastedTaps]) {
      area.oninput = (event) => {
        const isPaste = event instanceof InputEvent && event.inputType === "insertFromPaste";
        if (isPaste) area.dispatchEvent(new Event("change", { bubbles: true }));
      };
    }
  }

  /** @param {[string, string][]} entries */
  write(entries) {
    const empty = new Map(this.#controls);
    empty.forEach((control) => (control.value = ""));
    document.querySelectorAll("option.stray, #strays > *").forEach((stray) => stray.remove());
    this.#strays = [];
    const hasTaps = entries.some(([name, text]) => name === TAPS_FILE && text.trim());
    for (const [name, value] of entries) {
      if (name === "taps" && value === TAPS_FILE && hasTaps) continue;
      const control = empty.get(name) ?? this.#addStray(name);
      empty.delete(name);
      fill(control, value);
      if (value) control.closest("details")?.setAttribute("open", "");
    }
    pasteKind.value = specs().find(isPasted)?.split(":")[0] ?? "";
    pasteKind.value ||= "file";
  }

  /** @param {string} name */
  #addStray(name) {
    const control = make("input", {});
    byId("strays").append(field(`stray-${this.#strays.length}`, name, "From the address", control));
    this.#strays.push([name, control]);
    return control;
  }

  /** @returns {LinkRequest} */
  read() {
    /** @type {LinkRequest} */
    const request = { codes: specs().join(" ").toWellFormed(), flags: [], files: {} };
    for (const [name, control] of [...this.#controls, ...this.#strays]) {
      const text = control.value.toWellFormed();
      if (control === codesInput || !text.trim()) continue;
      if (control === pastedTaps) request.flags.push(["taps", TAPS_FILE]);
      if (control instanceof HTMLTextAreaElement) request.files[name] = text;
      else request.flags.push([name, text.trim()]);
    }
    return request;
  }

  /** Takes away the errors, and marks the codes and the groups that are in use. */
  refresh() {
    document.querySelectorAll("form .error").forEach((error) => error.replaceChildren());
    document.querySelectorAll("[aria-invalid]").forEach((it) => it.removeAttribute("aria-invalid"));
    for (const button of byId("examples").children) {
      button.setAttribute("aria-pressed", String(specs().includes(button.textContent)));
    }
    for (const summary of document.querySelectorAll("summary")) {
      const isSet = (/** @type {Control} */ it) => it.value && summary.parentNode?.contains(it);
      const count = [...this.#controls.values()].filter(isSet).length;
      if (count) summary.dataset.set = String(count);
      else delete summary.dataset.set;
    }
  }

  /** @param {string} name @param {string} message */
  showError(name, message) {
    const stray = this.#strays.find(([it, control]) => it === name && control.value.trim())?.[1];
    const control = stray ?? this.#controls.get(name === "taps" ? TAPS_FILE : name) ?? codesInput;
    control.setAttribute("aria-invalid", "true");
    control.closest("details")?.setAttribute("open", "");
    const error = byId(`${control.id}-error`);
    error.textContent = message;
    error.scrollIntoView({ block: "nearest" });
  }
}
