// Shows the parse tree of a text, or where it fails.

import type { TreeNode, Trial } from "../../src/protocol";
import { button, element } from "../dom";
import { FieldColours } from "./fields";

const MAX_ROWS = 500;
const MAX_INDENT = 16;
const MAX_EXCERPT = 60;

type Add = (text: string, valid: boolean) => void;

/** With `add`, each text can be made an example. */
export function showTrial(text: string, trial: Trial, add?: Add): HTMLElement[] {
  const lines = (!trial.accepted && trial.lines) || [{ number: undefined, text, trial }];
  const colours = new FieldColours();
  const sections = lines.map(({ number, text, trial }) => {
    const [verdict, ...details] = trial.accepted
      ? accepted(text, trial.tree, colours.paint(text, trial.fields), number)
      : rejected(text, trial.offset, trial.message, number);
    const heading = element("div", "verdict", verdict, ...(add ? buttons(text, add) : []));
    return element("section", "", heading, ...details);
  });
  return [...colours.legend(), ...sections];
}

function buttons(text: string, add: Add): HTMLElement[] {
  return [true, false].map((valid) => {
    const press = (): void => {
      add(text, valid);
    };
    return button("", "", press, `Add as ${valid ? "positive" : "negative"}`);
  });
}

/** A verdict and its details. */
type Shown = [HTMLElement, ...HTMLElement[]];

function accepted(text: string, tree: TreeNode[], painted: (HTMLElement | string)[], line?: number): Shown {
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
  const list = element("ul", "tree", ...rows);
  if (line === undefined) {
    const fields = painted.length > 1 ? [element("pre", "excerpt", ...painted)] : [];
    return [element("p", "accepted", "✓ Accepted"), ...fields, list];
  }
  const folded = element("details", "", element("summary", "excerpt", ...painted), list);
  return [element("p", "accepted", `✓ Accepted line ${line}`), folded];
}

function rejected(text: string, offset: number, message: string, line = 1): Shown {
  const lines = text.slice(0, offset).split("\n");
  const before = Array.from(lines.at(-1) ?? "");
  const [culprit = " ", ...after] = text.slice(offset).split("\n", 1)[0] ?? "";
  const excerpt = [
    (before.length > MAX_EXCERPT ? "…" : "") + before.slice(-MAX_EXCERPT).join(""),
    element("mark", "", culprit),
    after.slice(0, MAX_EXCERPT).join("") + (after.length > MAX_EXCERPT ? "…" : ""),
  ];
  const place = `✗ Rejected at line ${line + lines.length - 1}, column ${before.length + 1}`;
  return [
    element("p", "rejected", place),
    element("pre", "excerpt", ...excerpt),
    element("p", "reason", message),
  ];
}
