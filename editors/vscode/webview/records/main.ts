// The page in a records panel.

import type { Records } from "../../src/protocol";
import type { SavedForm, ToPage, View } from "../../src/records/messages";
import { button, byId, element } from "../dom";
import { send, sending } from "./host";
import { fill } from "./parts";
import { showQuestions } from "./questions";
import { showReadings } from "./readings";
import { focusSheet, moveTo, nextOutlier, showSheet } from "./sheet";
import "../common.css";
import "./sheet.css";
import "./page.css";

const sources = byId("sources") as HTMLSelectElement;
const saveButtons = document.querySelectorAll<HTMLButtonElement>("[data-form]");
let shown: View | undefined;

function show(view: View): void {
  shown = view;
  const { records, failure, busy, data } = view;
  document.body.ariaBusy = String(busy);
  document.body.classList.toggle("stale", failure !== undefined);
  showHeader(view);
  fill("alerts", { failure, unsaved: view.unsaved, stale: records !== undefined }, alerts);
  showQuestions(failure === undefined ? records : undefined, data?.settled ?? []);
  showSheet(records, failure !== undefined && !busy);
  fill("remarks", remarksOf(records), (remarks) => remarks.map(remark));
  showReadings(data);
  keepFocus();
}

/** The keys work from the start, and after the button that had the focus is gone. */
function keepFocus(): void {
  if (document.hasFocus() && document.activeElement === document.body) focusSheet();
}

function showHeader({ sources: names, source, records, failure, busy, data }: View): void {
  byId("name").textContent = names[source] ?? "Records";
  byId("name").hidden = names.length > 1;
  sources.hidden = names.length <= 1;
  fill("sources", names, () => names.map((name) => new Option(name)));
  sources.selectedIndex = source;
  byId("title").textContent = records?.title ?? (busy ? "Reading…" : "");
  byId("title").title = records?.emits.join("\n") ?? "";
  for (const it of saveButtons) it.disabled = !records || failure !== undefined;
  byId("refine").hidden = data?.grammar === undefined;
}

function alerts({ failure, unsaved, stale }: { failure?: string; unsaved: boolean; stale: boolean }): Node[] {
  const nodes = [];
  if (failure !== undefined) {
    const note = stale ? [element("span", "note", " The table below is out of date.")] : [];
    nodes.push(element("p", "failure", failure, ...note));
  }
  if (unsaved)
    nodes.push(element("p", "unsaved", "The file has unsaved changes. This shows it as last saved."));
  return nodes;
}

function remarksOf(records?: Records): Records["remarks"] {
  const ofColumns = (records?.columns ?? []).flatMap(({ name, warnings }) =>
    warnings.map((warning) => ({ warning: true, message: `${name}: ${warning}`, range: null })),
  );
  return [...(records?.remarks ?? []), ...ofColumns].sort((a, b) => Number(b.warning) - Number(a.warning));
}

function remark({ warning, message, range }: Records["remarks"][number]): HTMLElement {
  const text = range
    ? button("asked", "Go there", sending({ kind: "place", range, open: true }), message)
    : message;
  return element("li", warning ? "warning" : "", text);
}

window.addEventListener("message", ({ data: message }: MessageEvent<ToPage>) => {
  if (message.kind === "view") show(message.view);
  else moveTo(message.cursor);
});

document.addEventListener("keydown", (event) => {
  if (event.target === sources || event.altKey || event.shiftKey) return;
  const key = (event.ctrlKey || event.metaKey ? "Ctrl+" : "") + event.key.toLowerCase();
  const last = shown?.data?.settled.at(-1);
  if (key === "n") nextOutlier();
  else if (key === "Ctrl+z" && last) send({ kind: "unchoose", subject: last.subject });
  else return;
  event.stopPropagation();
  event.preventDefault();
});

for (const it of saveButtons)
  it.addEventListener("click", sending({ kind: "save", form: it.dataset.form as SavedForm }));
sources.addEventListener("change", () => {
  send({ kind: "source", source: sources.selectedIndex });
});
byId("refine").addEventListener("click", () => {
  if (shown?.data?.grammar) send({ kind: "refine", grammar: shown.data.grammar });
});
window.addEventListener("focus", keepFocus);
send({ kind: "ready" });
