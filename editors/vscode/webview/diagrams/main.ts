// The page in the diagrams panel.

import type { FromPage, ToPage } from "../../src/diagram-messages";
import { byId, element } from "../dom";
import { showTrial } from "./trial";
import "../common.css";
import "./style.css";

const host = acquireVsCodeApi<string>();
const box = byId("text") as HTMLTextAreaElement;
const diagrams = byId("diagrams");
let drawn: string | undefined;
let takesExamples = false;

function send(message: FromPage): void {
  host.postMessage(message);
}

function tryText(): void {
  host.setState(box.value);
  if (box.value === "") byId("trial").replaceChildren();
  else send({ kind: "try", text: box.value });
}

function add(text: string, valid: boolean): void {
  send({ kind: "add", text, valid });
}

function draw(svg: string): void {
  if (svg === drawn) return;
  diagrams.replaceChildren(new DOMParser().parseFromString(svg, "image/svg+xml").documentElement);
}

window.addEventListener("message", ({ data: message }: MessageEvent<ToPage>) => {
  const note = message.note === undefined ? [] : [element("p", "note", message.note)];
  if (message.kind === "grammar") {
    byId("heading").textContent = message.heading;
    takesExamples = message.takesExamples;
    if (message.svg) draw(message.svg);
    else diagrams.replaceChildren(...note);
    drawn = message.svg;
    tryText();
  } else if (message.text === box.value) {
    const shown = message.trial && showTrial(message.text, message.trial, takesExamples ? add : undefined);
    byId("trial").replaceChildren(...(shown ?? note));
  }
});

// A click on a rule's name goes to its diagram.
diagrams.addEventListener("click", ({ target }) => {
  const name = (target as Element).closest(".nonterminal")?.textContent.trim();
  const titles = [...diagrams.querySelectorAll("text.comment")];
  titles.find((title) => title.textContent.trim() === name)?.scrollIntoView({ block: "center" });
});

box.value = host.getState() ?? "";
box.addEventListener("input", tryText);
box.focus();
send({ kind: "ready" });
