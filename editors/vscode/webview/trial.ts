// Shows the parse tree of a text, or where it fails.

import type { TreeNode, Trial } from "../src/protocol";
import { element } from "./dom";

const MAX_ROWS = 500;
const MAX_INDENT = 16;
const MAX_EXCERPT = 60;

export function showTrial(text: string, trial: Trial): HTMLElement[] {
  return trial.accepted ? accepted(text, trial.tree) : rejected(text, trial.offset, trial.message);
}

function accepted(text: string, tree: TreeNode[]): HTMLElement[] {
  const rows = tree.slice(0, MAX_ROWS).map(({ name, depth, start, end }) => {
    const covered =
      end - start > MAX_EXCERPT ? `${text.slice(start, start + MAX_EXCERPT)}…` : text.slice(start, end);
    const row = element(
      "li",
      "",
      element("span", "rule", name),
      " ",
      element("span", "text", JSON.stringify(covered)),
    );
    row.style.setProperty("--depth", String(Math.min(depth, MAX_INDENT)));
    return row;
  });
  if (tree.length > MAX_ROWS) rows.push(element("li", "note", `and ${tree.length - MAX_ROWS} more`));
  return [element("p", "accepted", "✓ Accepted"), element("ul", "tree", ...rows)];
}

function rejected(text: string, offset: number, message: string): HTMLElement[] {
  const lines = text.slice(0, offset).split("\n");
  const before = Array.from(lines.at(-1) ?? "");
  const [culprit = " ", ...after] = text.slice(offset).split("\n", 1)[0] ?? "";
  const excerpt = [
    (before.length > MAX_EXCERPT ? "…" : "") + before.slice(-MAX_EXCERPT).join(""),
    element("mark", "", culprit),
    after.slice(0, MAX_EXCERPT).join("") + (after.length > MAX_EXCERPT ? "…" : ""),
  ];
  const place = `✗ Rejected at line ${lines.length}, column ${before.length + 1}`;
  return [
    element("p", "rejected", place),
    element("pre", "excerpt", ...excerpt),
    element("p", "reason", message),
  ];
}
