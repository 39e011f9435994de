// The library in workers, so that the page never waits for it.

import { byId } from "./dom.js";

/** A worker made from a blob needs no server. */
const workerAddress = URL.createObjectURL(
  new Blob([byId("worker").textContent], { type: "text/javascript" }),
);

export async function compileLibrary() {
  const text = atob(byId("library").textContent);
  const packed = new Uint8Array(text.length).map((_, at) => text.charCodeAt(at));
  const unpacked = new Blob([packed]).stream().pipeThrough(new DecompressionStream("gzip"));
  return WebAssembly.compile(await new Response(unpacked).arrayBuffer());
}

/** One worker, which takes one question at a time. */
export class Engine {
  /** @type {Worker | undefined} */
  #worker;
  #library;
  isBusy = false;

  /** @param {WebAssembly.Module} library */
  constructor(library) {
    this.#library = library;
  }

  /**
   * Cancels the question before it.
   * @template {keyof Values} Topic
   * @param {Question<Topic>} question @param {(fraction: number) => void} [onProgress]
   * @returns {Promise<Answer<Values[Topic]>>}
   */
  ask(question, onProgress) {
    this.cancel();
    this.isBusy = true;
    const worker = (this.#worker ??= new Worker(workerAddress));
    return new Promise((resolve) => {
      /** @param {string} cause */
      const fail = (cause) => {
        this.cancel();
        const error = `the browser could not compute this, perhaps for lack of memory; use the mcvd command (${cause})`;
        resolve({ error, remarks: [] });
      };
      worker.onerror = (event) => fail(event.message ?? "no worker started");
      worker.onmessage = (/** @type {MessageEvent<FromWorker>} */ { data }) => {
        if ("progress" in data) return onProgress?.(data.progress);
        if ("crash" in data) return fail(data.crash);
        this.isBusy = false;
        resolve(data.answer);
      };
      worker.postMessage(/** @satisfies {ToWorker} */ ({ library: this.#library, question }));
    });
  }

  /** A busy worker hears no message, so it is ended. Whatever awaits its answer never goes on. */
  cancel() {
    if (!this.isBusy || !this.#worker) return;
    this.#worker.onmessage = this.#worker.onerror = null;
    this.#worker.terminate();
    this.#worker = undefined;
    this.isBusy = false;
  }
}
