// Draws the head and the rows of the table.

import type { Cell, Column, Records } from "../../src/protocol";
import { button, element } from "../dom";
import { counted } from "./parts";

export interface HeadActions {
  outlier: (column: number) => void;
  doubt: (column: number) => void;
}

export function head(columns: Column[], actions: HeadActions): HTMLElement {
  const headings = columns.map((column, at) => heading(column, at, actions));
  return element("thead", "", element("tr", "", element("th", "line", "line"), ...headings));
}

export function body({ columns, rows, first }: Records): HTMLElement {
  const lines = rows.map(({ line, cells }, at) => {
    const number = Object.assign(element("th", "line", String(line)), { scope: "row" });
    const row = element("tr", "", number, ...cells.map((it, column) => cell(it, columns[column])));
    row.ariaRowIndex = String(first + at + 2);
    return row;
  });
  return element("tbody", "", ...lines);
}

function heading(column: Column, at: number, actions: HeadActions): HTMLElement {
  const { name, type, format, unit, missing, outliers, warnings, doubt } = column;
  const form = [format, unit].filter((it) => it !== null).join(" ");
  const act = (action: (column: number) => void) => () => {
    action(at);
  };
  const counts = [
    doubt && button("badge doubt", doubt.question, act(actions.doubt), "in doubt"),
    outliers > 0 &&
      button("badge outliers", "Go to the next", act(actions.outlier), counted(outliers, "outlier")),
    missing > 0 && element("span", "badge missing", counted(missing, "missing", "missing")),
  ].filter((it) => it instanceof HTMLElement);
  const node = element(
    "th",
    kindOf(column),
    element("div", "name", name),
    element(
      "div",
      "form",
      element("span", "type", type),
      ...(form ? [" ", element("span", "format", form)] : []),
    ),
    element("div", "counts", ...counts),
  );
  const title = [name, `${type} ${form}`, ...warnings].join("\n");
  return Object.assign(node, { id: `column${at}`, scope: "col", title });
}

function cell({ value, text, outlier }: Cell, column?: Column): HTMLElement {
  const state = outlier ? "outlier" : value === null ? "absent" : "";
  const node = element("td", `${kindOf(column)} ${state}`, outlier ? text : (value ?? "missing"));
  if (outlier) node.ariaLabel = `outlier: ${text}`;
  if (text !== "") node.title = text;
  return Object.assign(node, { tabIndex: -1 });
}

function kindOf(column?: Column): string {
  if (!column || column.type === "text" || column.type === "boolean") return column?.type ?? "text";
  return column.type === "integer" || column.type === "decimal" ? "number" : "moment";
}
