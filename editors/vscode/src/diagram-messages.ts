// What the extension and the page in its diagrams panel say to each other.

import type { Trial } from "./protocol";

export type ToPage =
  | { kind: "grammar"; heading: string; takesExamples: boolean; svg?: string; note?: string }
  | { kind: "trial"; text: string; trial?: Trial; note?: string };

export type FromPage =
  { kind: "ready" } | { kind: "try"; text: string } | { kind: "add"; text: string; valid: boolean };
