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
  title: string;
  verdict: string;
  doubts: string[];
  milliseconds: number | null;
  failures: { range: Range; message: string }[];
  jobs: { name: string; emits: string[] }[];
  selected: number;
}

export interface TreeNode {
  name: string;
  depth: number;
  start: number;
  end: number;
}

export type Trial =
  | { accepted: true; tree: TreeNode[] }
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

export interface GrammarInfo {
  name: string;
  uri: string;
  bundled: boolean;
  description: string;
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
  "sag/scaffold": [{ grammar: string; files: string[] }, { uri: string; text: string }];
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
}
