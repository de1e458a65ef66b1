// What the extension and the page in a records panel say to each other.

import type { Choice, Range, Reading, Records } from "../protocol";

export const PAGE_SIZE = 100;

/** A cell, by its position in the whole table. */
export interface Cursor {
  record: number;
  column: number;
}

export type SavedForm = "csv" | "jsonl" | "parquet" | "sag";

/** All that the page shows. */
export interface View {
  /** What can be read, and which of them is. */
  sources: string[];
  source: number;
  /** With `failure`, these are from before it. */
  records?: Records;
  failure?: string;
  busy: boolean;
  /** Whether the data has changes in an editor that are not on disk. */
  unsaved: boolean;
  /** Only for a data file. A block has its grammar and its choices in its document. */
  data?: DataView;
}

export interface DataView {
  grammar?: string;
  settled: Choice[];
  /** Absent while they are looked for. */
  readings?: Reading[];
  readingsFailure?: string;
}

export type ToPage = { kind: "view"; view: View } | { kind: "cursor"; cursor: Cursor };

export type FromPage =
  | { kind: "ready" }
  | { kind: "page"; first: number }
  | { kind: "source"; source: number }
  /** Marks a place in the data if an editor shows it; with `open`, goes there. */
  | { kind: "place"; range: Range; open: boolean }
  | { kind: "outlier"; after?: Cursor; column?: number }
  | { kind: "choose"; choice: Choice }
  | { kind: "save"; form: SavedForm }
  | DataRequest;

export type DataRequest =
  | { kind: "unchoose"; subject: string }
  /** Without a grammar, the user is asked for one. */
  | { kind: "grammar"; grammar?: string }
  | { kind: "refine"; grammar: string };
