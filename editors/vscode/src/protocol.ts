// The parts of docs/protocol.md that the extension uses.

interface Position {
  line: number;
  character: number;
}

export interface Range {
  start: Position;
  end: Position;
}

export interface Status {
  uri: string;
  blocks: Block[];
}

export interface Block {
  name: string;
  range: Range;
  state: "idle" | "running" | "done" | "cancelled" | "blocked";
  active: boolean;
  fields: boolean;
  title: string;
  verdict: string;
  doubts: string[];
  milliseconds: number | null;
  failures: { range: Range; message: string }[];
  jobs: { name: string; emits: string[] }[];
  selected: number;
}

export interface Span {
  name: string;
  start: number;
  end: number;
}

export interface TreeNode extends Span {
  depth: number;
}

export type Trial =
  | { accepted: true; tree: TreeNode[]; fields: Span[] }
  | { accepted: false; offset: number; message: string; lines?: TriedLine[] };

export interface TriedLine {
  number: number;
  text: string;
  trial: Trial;
}

/** A rule's name in a preview, and where the source has that rule. */
export interface PreviewName {
  range: Range;
  source: { uri: string; range: Range };
}

export interface FileCheck {
  form: "lines" | "file";
  total: number;
  rejected: number;
  misfits: { range: Range; message: string }[];
}

export type Notation = "regex" | "lark" | "abnf";

export interface ReadParams {
  uri: string;
  source?: number;
  grammar?: string;
  choices?: Choice[];
}

export interface Choice {
  subject: string;
  reading: string;
}

export interface Records {
  sources: string[];
  source: number;
  uri: string;
  grammar: string;
  title: string;
  emits: string[];
  remarks: { warning: boolean; message: string; range: Range | null }[];
  doubt: Doubt | null;
  columns: Column[];
  total: number;
  first: number;
  rows: { line: number; cells: Cell[] }[];
}

export interface Column {
  name: string;
  type: string;
  format: string | null;
  unit: string | null;
  missing: number;
  outliers: number;
  warnings: string[];
  doubt: Doubt | null;
}

export interface Cell {
  value: string | null;
  text: string;
  outlier: boolean;
  range: Range | null;
}

export interface Doubt {
  question: string;
  range: Range;
  answers: { result: string; choice: Choice }[];
}

export interface Outlier {
  record: number;
  column: number;
}

export interface GrammarInfo {
  name: string;
  uri: string;
  bundled: boolean;
  buildingBlock: boolean;
  description: string;
}

export interface Reading {
  name: string;
  grammar: string;
  description: string;
  answer: string;
  records: boolean;
}

/** The parameters and the result of each request. */
export interface Requests {
  "sag/preview": [{ uri: string }, { text: string; names: PreviewName[] }];
  "sag/railroad": [{ uri: string }, { svg: string } | null];
  "sag/tryText": [{ uri: string; text: string }, Trial | null];
  "sag/export": [{ uri: string; format: Notation }, { text: string }];
  "sag/checkFile": [{ uri: string; file: string }, FileCheck];
  "sag/blocks": [object, { uri: string; name: string; range: Range }[]];
  "sag/grammars": [object, GrammarInfo[]];
  "sag/records": [ReadParams & { first: number; count: number }, Records];
  "sag/outliers": [ReadParams & { first: number }, Outlier[]];
  "sag/readings": [{ uri: string }, Reading[]];
  "sag/scaffold": [
    { grammar: string; files: string[]; choices: Choice[] },
    { uri: string; text: string; exists: boolean },
  ];
  "textDocument/hover": [
    { textDocument: { uri: string }; position: Position },
    { contents: { value: string } } | null,
  ];
  "workspace/executeCommand": [{ command: string; arguments: object[] }, unknown];
}

/** The result of each command. */
export interface Commands {
  "sag.job.run": Status | null;
  "sag.job.cancel": null;
  "sag.job.add": null;
  "sag.job.save": { uri: string };
  "sag.records.choose": null;
  "sag.records.save": { uri: string; message: string };
}
