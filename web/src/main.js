// Ties the address, the form and the runner together.

import { entriesOf, hashOf } from "./address.js";
import { byId } from "./dom.js";
import { Engine, compileLibrary } from "./engine.js";
import { Form } from "./form.js";
import { Runner } from "./runner.js";
import { showBusy, showRemarks, showStatus } from "./view.js";

const EXAMPLE_CODES = "codes=ckm:4,5 hamming:7,4 uncoded";
const EXAMPLE = `${EXAMPLE_CODES}&molecules=100:300:50`;
/** Browsers refuse an address of much more than this. */
const LONGEST_ADDRESS = 500_000;

async function openPage() {
  const library = await compileLibrary();
  const desk = new Engine(library);
  const description = await desk.ask({ ask: "form" });
  if ("error" in description) throw new Error(description.error);
  byId("version").textContent = description.value.version;
  const runner = new Runner(library, desk);
  const form = new Form(description.value, () => run("pushState"));

  /** @param {"pushState" | "replaceState"} keep */
  function run(keep) {
    const request = form.read();
    const { codes, flags, files } = request;
    const whole = hashOf([["codes", codes], ...flags, ...Object.entries(files)]);
    const hash = whole.length > LONGEST_ADDRESS ? hashOf([["codes", codes], ...flags]) : whole;
    if (new URL(hash, location.href).href !== location.href) history[keep](null, "", hash);
    form.refresh();
    runner.start(request, (name, message) => form.showError(name, message));
    if (hash !== whole) {
      showRemarks([{ kind: "note", text: "what you pasted is too long for the address, so send it beside the link" }]);
    }
  }

  function followAddress() {
    const entries = entriesOf(location.hash.length > 1 ? location.hash : EXAMPLE);
    const hasCodes = entries.some(([name]) => name === "codes");
    form.write(hasCodes ? entries : [...entriesOf(EXAMPLE_CODES), ...entries]);
    run("replaceState");
  }

  byId("form").onsubmit = (event) => {
    event.preventDefault();
    run("pushState");
  };
  byId("stop").onclick = () => runner.stop();
  addEventListener("keydown", ({ key }) => key === "Escape" && runner.stop());
  addEventListener("hashchange", followAddress);
  followAddress();
}

openPage().catch((error) => {
  showStatus(`The page did not start; it needs a browser of 2024 or later (${error})`);
  showBusy(false);
});
