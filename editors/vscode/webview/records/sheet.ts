// The table with its cursor, pages and keys. The cursor is a position in all the records, so moving it turns the page.

import type { Cell, Records } from "../../src/protocol";
import { type Cursor, PAGE_SIZE } from "../../src/records/messages";
import { button, byId, element } from "../dom";
import { send, sending } from "./host";
import { fill } from "./parts";
import { focusQuestion } from "./questions";
import { body, head } from "./table";

const grid = byId("grid") as HTMLTableElement;
let records: Records | undefined;
let cursor: Cursor | undefined;
/** A move that waits for its page. */
let pending: { cursor: Cursor; focus: boolean } | undefined;

export function showSheet(shown: Records | undefined, failed: boolean): void {
  records = shown;
  byId("sheet").hidden = !shown;
  if (!shown) {
    cursor = pending = undefined;
    return;
  }
  const { columns, rows, first, total } = shown;
  const hadFocus = document.hasFocus() && grid.contains(document.activeElement);
  const actions = { outlier: nextOutlier, doubt: focusQuestion };
  const isNew = fill("grid", { columns, rows, first }, () => [head(columns, actions), body(shown)]);
  grid.ariaRowCount = String(total + 1);
  byId("outlier").hidden = !hasOutliers();
  byId("pager").hidden = rows.length === total;
  const [from, to, all] = [first + 1, first + rows.length, total].map((it) => it.toLocaleString("en"));
  byId("extent").textContent = `${from ?? ""}–${to ?? ""} of ${all ?? ""}`;
  for (const id of ["first", "previous"]) byId(id).ariaDisabled = String(first === 0);
  for (const id of ["next", "last"]) byId(id).ariaDisabled = String(first + rows.length >= total);

  // Its page will not come.
  if (failed || (pending && pending.cursor.record >= total)) pending = undefined;
  if (pending && nodeAt(pending.cursor)) {
    moveTo(pending.cursor, pending.focus);
  } else if (isNew) {
    if (cursor && !nodeAt(cursor)) cursor = undefined;
    const node = markCursor();
    if (hadFocus) node?.focus({ preventScroll: true });
  }
}

export function moveTo(wanted: Cursor, focus = true): void {
  if (!records?.total) return;
  const record = Math.max(0, Math.min(wanted.record, records.total - 1));
  const target = { record, column: Math.max(0, Math.min(wanted.column, records.columns.length - 1)) };
  const node = nodeAt(target);
  if (pageOf(record) !== pageOf(here().record)) send({ kind: "page", first: pageOf(record) });
  pending = node ? undefined : { cursor: target, focus };
  if (!node) return;
  cursor = target;
  markCursor();
  if (focus) node.focus({ preventScroll: true });
  scrollTo(node);
  showPlace(false);
}

export function focusSheet(): void {
  markCursor()?.focus({ preventScroll: true });
}

export function nextOutlier(column?: number): void {
  if (hasOutliers()) send({ kind: "outlier", after: pending?.cursor ?? cursor, column });
}

function hasOutliers(): boolean {
  return records?.columns.some((it) => it.outliers > 0) ?? false;
}

function pageOf(record: number): number {
  return record - (record % PAGE_SIZE);
}

/** Where the next move starts. */
function here(): Cursor {
  return pending?.cursor ?? cursor ?? { record: records?.first ?? 0, column: 0 };
}

function nodeAt({ record, column }: Cursor): HTMLElement | undefined {
  return grid.tBodies[0]?.rows[record - (records?.first ?? 0)]?.cells[column + 1];
}

function cellAt({ record, column }: Cursor): Cell | undefined {
  return records?.rows[record - records.first]?.cells[column];
}

/** Makes the cursor's cell, or else the first, the table's stop for the Tab key. */
function markCursor(): HTMLElement | undefined {
  for (const old of grid.querySelectorAll("td[tabindex='0']"))
    Object.assign(old, { tabIndex: -1, ariaSelected: null });
  const node = nodeAt(cursor ?? { record: records?.first ?? 0, column: 0 });
  if (node) Object.assign(node, { tabIndex: 0, ariaSelected: cursor ? "true" : null });
  byId("detail").replaceChildren(...detail());
  return node;
}

/** Brings a cell out from under the head and the line numbers, which stay put. */
function scrollTo(node: HTMLElement): void {
  const corner = grid.rows[0]?.cells[0];
  byId("scroller").style.scrollPadding = `${corner?.offsetHeight ?? 0}px 0 0 ${corner?.offsetWidth ?? 0}px`;
  node.scrollIntoView({ block: "nearest", inline: "nearest" });
}

function showPlace(open: boolean): void {
  const range = cellAt(here())?.range;
  if (range) send({ kind: "place", range, open });
}

function detail(): (HTMLElement | string)[] {
  const cell = cursor && cellAt(cursor);
  const column = cursor && records?.columns[cursor.column];
  if (!cell || !column)
    return [records?.total ? "Select a cell to see how it is written" : "There are no records"];
  if (!cell.range) return [`This record has no ${column.name}`];
  const go = sending({ kind: "place", range: cell.range, open: true });
  const place = button("link", "Go there (Enter)", go, `Line ${cell.range.start.line + 1}`);
  if (cell.text === "") return [place, " has an empty cell"];
  const verdict = cell.outlier ? [` is no ${column.type}, and is kept as text`] : [];
  return [place, " ", element("code", "", cell.text), ...verdict];
}

function afterKey({ key, ctrlKey, metaKey }: KeyboardEvent): Cursor | undefined {
  const { record, column } = here();
  const far = ctrlKey || metaKey;
  const moves: Record<string, Cursor> = {
    ArrowUp: { record: far ? 0 : record - 1, column },
    ArrowDown: { record: far ? Infinity : record + 1, column },
    ArrowLeft: { record, column: far ? 0 : column - 1 },
    ArrowRight: { record, column: far ? Infinity : column + 1 },
    Home: { record: far ? 0 : record, column: 0 },
    End: { record: far ? Infinity : record, column: Infinity },
    ...(!far && {
      PageUp: { record: record - PAGE_SIZE, column },
      PageDown: { record: record + PAGE_SIZE, column },
    }),
  };
  return moves[key];
}

grid.addEventListener("keydown", (event) => {
  if (!(event.target instanceof HTMLTableCellElement) || event.altKey) return;
  const target = afterKey(event);
  if (target) moveTo(target);
  else if (event.key === "Enter") showPlace(true);
  else return;
  // Else VS Code would act on the key too.
  event.stopPropagation();
  event.preventDefault();
});

grid.addEventListener("click", ({ target, detail: clicks }) => {
  const node = (target as Element).closest("td");
  if (!node || !records) return;
  const { sectionRowIndex } = node.parentElement as HTMLTableRowElement;
  moveTo({ record: records.first + sectionRowIndex, column: node.cellIndex - 1 });
  if (clicks === 2) showPlace(true);
});

byId("outlier").addEventListener("click", () => {
  nextOutlier();
});

const turns = { first: -Infinity, previous: -PAGE_SIZE, next: PAGE_SIZE, last: Infinity };
for (const [id, step] of Object.entries(turns)) {
  byId(id).addEventListener("click", () => {
    if (byId(id).ariaDisabled === "true") return;
    const { record, column } = here();
    moveTo({ record: pageOf(record) + step, column }, false);
  });
}
