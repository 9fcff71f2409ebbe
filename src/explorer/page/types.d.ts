// What the server's routes take and give. docs/explorer.md describes them.

type Language = "spt" | "ccs" | "esterel" | "aut";
type Verdict = "holds" | "fails" | "unknown";
type Point = [number, number];
type Kind = "visible" | "silent" | "handshake" | "tick" | "instant" | "idle" | "stuck";

/** `stored` are the properties of a CAAL project. `origin` is the tab and the model that a rescued text comes from. */
interface Entry { name: string; language: Language; text: string; stored?: unknown; origin?: string }
interface Model extends Entry { parameters: Record<string, number>; process: string | null }
/** Lines and columns count from 1, in code points. */
interface Mark { line: number; column: number; length: number }
interface Problem { severity: "error" | "warning"; message: string; notes: string[]; hint: string; mark: Mark | null }
interface Part { text: string; thread: string; mark: Mark | null }

interface Step {
  label: string;
  kind: Kind;
  target: number | null;
  blocking: string | null;
  prediction: string | null;
  prefixes: Part[];
  blockers: Part[];
}

interface Caption { lines: string[]; centre: Point; size: Point }
interface State extends Caption { text: string; steps: Step[] | null; more: boolean }
interface Arrow extends Caption { source: number; steps: number[]; kind: Kind; blocked: boolean; points: Point[] }

/** A step of a run's state. One that is blocked has no key, and leads to no state. */
interface Choice extends Step { key: string | null; then: string | null }

/** A counterexample as a run. `forks` are the ways on from its last state that are to blame. */
interface Replay {
  process: string | null;
  parameters: Record<string, number>;
  translated: boolean;
  keys: string[];
  forks: string[][];
  fault: string | null;
  explanation: string[];
}

interface Change { diff: string; text: string; translated: boolean; marks: Mark[] }
/** `restated` counts the `refute` goals that it turns into `prove`, and `broken` are the other goals that it makes fail. */
interface Fix extends Change { details: string; restated: number; broken: string[] }

interface Goal {
  claim: string;
  method: string;
  verdict: Verdict;
  expected: Verdict;
  html: string;
  marks: Mark[];
  repair: { process: string | null } | null;
  replay: Replay | null;
  instants: string[][] | null;
}

interface Answers {
  start: {
    file: Entry | null;
    path: string | null;
    theories: Entry[];
    properties: { name: string; arity: number }[];
    keywords: string[];
  };
  read: {
    valid: boolean;
    problems: Problem[];
    parameters: { name: string; value: number | null }[] | null;
    processes: string[] | null;
    questions: string[] | null;
    process: string | null;
    /** Whether the file itself has a goal or a main process. */
    stated: boolean | null;
    property: string | null;
  };
  open: Entry;
  /** A word replaces `typed` before the cursor, and its `rest` after it. */
  complete: { typed: string; words: { word: string; kind: string; rest: string }[] };
  run: { taken: Step[]; at: number; state: string; choices: Choice[]; more: boolean };
  graph: { opened: number[]; full: boolean; terms: boolean; size: Point; states: State[]; arrows: Arrow[] };
  check: { verdict: Verdict; goals: Goal[]; certificate: string | null };
  repair: {
    verdict: Verdict;
    headline: string;
    details: string;
    notes: string[];
    fix: Change | null;
    /** With `all`: the first of the `count` smallest repairs. */
    fixes: Fix[];
    count: number;
  };
  react: {
    inputs: string[];
    outputs: string[];
    /** Each input that has a value, with its type. */
    types: [string, string][];
    reactions: string[][];
    stuck: { message: string; details: string; marks: Mark[] } | null;
  };
}

/** What is kept of a model across reloads. `base` is the text that the edits began with. */
interface Draft extends Model { base: string; tab?: number }
