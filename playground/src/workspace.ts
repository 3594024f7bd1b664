// Everything that the user can set. A link and a saved session each hold one of these.

/** The values of each menu, as the command line spells them. An empty one is its default. */
export const CHOICES = {
  view: ["result", "steps", "tree", "graph", "marking", "verify"],
  engine: ["", "vm", "denotational", "continuation", "effects", "natural", "structural", "fine", "am", "am1", "am2"],
  stepper: ["structural", "fine", "am"],
  rules: ["structural", "fine"],
  scope: ["static", "mixed", "dynamic", "local"],
  numbers: ["integers", "naturals"],
  division: ["floor", "truncate"],
  bodies: ["", "short", "long", "indented"],
  seconds: ["30", "300", "3600"],
} as const;

export const TEXTS = ["program", "state", "input", "schedule", "sequence"] as const;

export type Workspace = { [Key in keyof typeof CHOICES]: (typeof CHOICES)[Key][number] } & {
  [Key in (typeof TEXTS)[number]]: string;
} & { step: number };

/** A link leaves out what equals these, so they can never change within a version of the format. */
export const BLANK: Workspace = {
  program: "",
  state: "",
  input: "",
  schedule: "",
  sequence: "",
  view: "result",
  engine: "",
  stepper: "structural",
  rules: "structural",
  scope: "static",
  numbers: "integers",
  division: "floor",
  bodies: "",
  seconds: "30",
  step: 0,
};

/** Checks data from outside. Missing keys are blank, and keys of a later release are ignored. */
export function toWorkspace(data: unknown): Workspace {
  if (typeof data !== "object" || data === null || Array.isArray(data)) throw new Error("it holds no settings");
  const given: Record<string, unknown> = { ...BLANK, ...data };
  for (const key of TEXTS) {
    if (typeof given[key] !== "string") throw new Error(`its ${key} is not text`);
  }
  for (const [key, values] of Object.entries(CHOICES)) {
    if (!values.some((value) => value === given[key])) throw new Error(`its ${key} is not one that this page has`);
  }
  if (!Number.isSafeInteger(given.step) || Number(given.step) < 0) throw new Error("its step is not a count");
  const work = Object.fromEntries(Object.keys(BLANK).map((key) => [key, given[key]])) as Workspace;
  // The editor has one kind of line end, and places in the program must agree with it.
  return { ...work, program: work.program.replace(/\r\n?/g, "\n") };
}
