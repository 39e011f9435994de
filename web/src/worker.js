// A worker: it hands each question to the library (crates/mcvd-web), and posts the answer.

/** @typedef {{memory: WebAssembly.Memory, room(length: number): number, ask(): void}} Exports */

const PROGRESS_MILLISECONDS = 100;

/** @type {Exports} */
let wasm;
let panic = "";
let lastProgress = 0;

/** @param {FromWorker} message */
const post = (message) => postMessage(message);

/** @param {number} start @param {number} length */
const bytesAt = (start, length) => new Uint8Array(wasm.memory.buffer, start >>> 0, length >>> 0);

/** @param {number} start @param {number} length */
const textAt = (start, length) => new TextDecoder().decode(bytesAt(start, length));

const host = {
  seconds: () => performance.now() / 1000,
  /** @param {number} progress */
  progress(progress) {
    if (performance.now() - lastProgress < PROGRESS_MILLISECONDS) return;
    lastProgress = performance.now();
    post({ progress });
  },
  /** @param {number} start @param {number} length */
  reply: (start, length) => post({ answer: JSON.parse(textAt(start, length)) }),
  /** @param {number} start @param {number} length */
  panicked: (start, length) => (panic = textAt(start, length)),
};

onmessage = async (/** @type {MessageEvent<ToWorker>} */ { data }) => {
  try {
    wasm ??= /** @type {Exports} */ ((await WebAssembly.instantiate(data.library, { host })).exports);
    const question = new TextEncoder().encode(JSON.stringify(data.question));
    bytesAt(wasm.room(question.length), question.length).set(question);
    wasm.ask();
  } catch (error) {
    post({ crash: panic || String(error) });
  }
};
