// What passes between the page and `page/mod.rs` of mcvd-study.

/** The arguments of `mcvd ber`, and the texts that stand in for its files. */
type LinkRequest = { codes: string; flags: [string, string][]; files: Record<string, string> };

type Input = {
  flag: string;
  label: string;
  group: string | null;
  help: string;
  default: string;
  choices: string[];
  is_file: boolean;
};
type Family = { pattern: string; example: string; summary: string };
type Picture = { svg: string } | { refusal: string };

/** The answer to each kind of question. */
type Values = {
  form: { version: string; inputs: Input[]; families: Family[] };
  plan: { points: { label: string; key: string }[]; threads: number | null; has_limits: boolean; command: string };
  estimate: { measurement: string; is_complete: boolean };
  report: { columns: string[]; cells: string[][]; note: string | null; csv: string; figure: Picture };
  limits: Values["report"];
  response: Picture;
  signal: Picture;
};

type Question<Topic> = {
  ask: Topic;
  request?: LinkRequest;
  point?: number;
  measurements?: (string | null)[];
};
type Remark = { kind: "note" | "warning"; text: string };
type Answer<Value> = { remarks: Remark[] } & ({ value: Value } | { error: string; field?: string });

type ToWorker = { library: WebAssembly.Module; question: Question<keyof Values> };
type FromWorker = { progress: number } | { answer: Answer<never> } | { crash: string };
