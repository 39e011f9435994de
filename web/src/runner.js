// Shares a link's points among the workers, and shows their rows as they come.

import { Engine } from "./engine.js";
import { dimFigure, dimResults, pointChoice, showBusy, showFigure, showPlan } from "./view.js";
import { showProgress, showRemarks, showReport, showStatus } from "./view.js";

/**
 * @typedef {object} Run
 * @property {LinkRequest} request
 * @property {Values["plan"]["points"]} points
 * @property {(string | null)[]} measurements
 * @property {number[]} fractions
 * @property {number} shown The rows on show.
 * @property {string} ending How the estimates ended, once they have.
 */

/** Each holds its own copy of the codes and the tables. */
const MOST_WORKERS = 16;
/** A figure and a table take the page some time to lay out: so many milliseconds for each row. */
const PAUSE_PER_ROW = 1;

/** @param {Run} run */
const finished = (run) => run.measurements.filter(Boolean).length;

export class Runner {
  #library;
  /** Plans, and draws the rates. */
  #desk;
  #response;
  #signal;
  /** @type {Engine[]} */
  #estimators = [];
  /** Finished measurements by their keys, so that a new code costs only its own points. */
  #known = /** @type {Map<string, string>} */ (new Map());
  /** @type {Run | undefined} */
  #run;
  #isDrawing = false;

  /** @param {WebAssembly.Module} library @param {Engine} desk */
  constructor(library, desk) {
    this.#library = library;
    this.#desk = desk;
    this.#response = new Engine(library);
    this.#signal = new Engine(library);
    pointChoice.onchange = () => this.#drawSignal();
  }

  /** @param {LinkRequest} request @param {(field: string, message: string) => void} refuse */
  async start(request, refuse) {
    this.#cancel();
    this.#run = undefined;
    this.#isDrawing = false;
    dimResults();
    showBusy(true);
    showStatus("Checking…");
    const plan = await this.#desk.ask({ ask: "plan", request });
    showRemarks(plan.remarks);
    if ("error" in plan) {
      showBusy(false);
      showStatus("Mend the marked field");
      return refuse(plan.field ?? "codes", plan.error);
    }
    showPlan(plan.value, request);
    const { points, threads } = plan.value;
    const measurements = points.map(({ key }) => this.#known.get(key) ?? null);
    const fractions = measurements.map((known) => (known ? 1 : 0));
    /** @type {Run} */
    const run = (this.#run = { request, points, measurements, fractions, shown: 0, ending: "" });
    const waiting = [...points.keys()].filter((point) => !measurements[point]);
    const count = Math.min(threads ?? navigator.hardwareConcurrency, MOST_WORKERS, waiting.length);
    const work = Array.from({ length: count }, (_, at) =>
      this.#estimate((this.#estimators[at] ??= new Engine(this.#library)), run, waiting),
    );
    this.#drawFigure("response", this.#response, { ask: "response", request });
    this.#drawSignal();
    this.#update();
    await Promise.all(work);
    if (plan.value.has_limits) await this.#drawLimits(run);
    run.ending = finished(run) === points.length ? "Done" : "Failed";
    this.#update();
  }

  /** The rows that are finished stay. */
  stop() {
    this.#cancel();
    if (this.#run) {
      this.#run.ending ||= "Stopped";
      return this.#update();
    }
    if (this.#desk.isBusy) showStatus("Stopped");
    this.#desk.cancel();
    showBusy(false);
  }

  #cancel() {
    for (const engine of [this.#response, this.#signal, ...this.#estimators]) engine.cancel();
  }

  /** @param {Engine} engine @param {Run} run @param {number[]} waiting */
  async #estimate(engine, run, waiting) {
    for (let next; (next = waiting.shift()) !== undefined; ) {
      const point = next;
      const { key, label } = /** @type {Run["points"][0]} */ (run.points[point]);
      const answer = await engine.ask({ ask: "estimate", request: run.request, point }, (fraction) => {
        run.fractions[point] = fraction;
        this.#update();
      });
      run.fractions[point] = 1;
      if ("error" in answer) {
        showRemarks([{ kind: "warning", text: `${label} has no row: ${answer.error}` }]);
        continue;
      }
      run.measurements[point] = answer.value.measurement;
      if (answer.value.is_complete) this.#known.set(key, answer.value.measurement);
      this.#update();
    }
  }

  #update() {
    const run = this.#run;
    if (!run) return;
    if (!this.#isDrawing && run.shown < finished(run)) this.#drawRates(run);
    const [rows, all] = [finished(run), run.points.length];
    const isComputing = !run.ending || this.#isDrawing;
    const tally = `${rows < all || isComputing ? `${rows} of ` : ""}${all} point${all > 1 ? "s" : ""}`;
    showStatus(isComputing ? tally : `${run.ending}: ${tally}`);
    showProgress(run.fractions.reduce((sum, fraction) => sum + fraction) / all);
    showBusy(isComputing || this.#response.isBusy || this.#signal.isBusy);
  }

  /** @param {Run} run */
  async #drawRates(run) {
    this.#isDrawing = true;
    run.shown = finished(run);
    const { request, measurements } = run;
    const report = await this.#desk.ask({ ask: "report", request, measurements });
    showRemarks(report.remarks);
    if ("error" in report) showFigure("ber", { refusal: report.error });
    else showReport(report.value);
    if (!run.ending) await new Promise((resume) => setTimeout(resume, PAUSE_PER_ROW * run.shown));
    if (run !== this.#run) return;
    this.#isDrawing = false;
    this.#update();
  }

  /** On a worker that Stop ends. @param {Run} run */
  async #drawLimits(run) {
    const { request, measurements } = run;
    const engine = (this.#estimators[0] ??= new Engine(this.#library));
    const report = await engine.ask({ ask: "limits", request, measurements });
    showRemarks(report.remarks);
    if ("error" in report) return showRemarks([{ kind: "warning", text: report.error }]);
    // A figure that is still on its way has no limits.
    this.#desk.cancel();
    this.#isDrawing = false;
    run.shown = finished(run);
    showReport(report.value);
  }

  #drawSignal() {
    if (!this.#run) return;
    const point = pointChoice.selectedIndex;
    dimFigure("signal");
    this.#drawFigure("signal", this.#signal, { ask: "signal", request: this.#run.request, point });
    this.#update();
  }

  /**
   * Its remarks would only repeat those of the plan and the rows.
   * @param {"response" | "signal"} name @param {Engine} engine
   * @param {Question<"response" | "signal">} question
   */
  async #drawFigure(name, engine, question) {
    const answer = await engine.ask(question);
    showFigure(name, "error" in answer ? { refusal: answer.error } : answer.value);
    this.#update();
  }
}
