// Doubts as questions, and those that are settled with their Undo.

import type { Choice, Doubt, Records } from "../../src/protocol";
import { button, element } from "../dom";
import { send, sending } from "./host";
import { fill } from "./parts";

export function showQuestions(records: Records | undefined, settled: Choice[]): void {
  const doubts = [
    { about: "Layout", doubt: records?.doubt },
    ...(records?.columns ?? []).map(({ name, doubt }) => ({ about: name, doubt })),
  ];
  fill("questions", { doubts, settled }, () => [
    ...doubts.flatMap(({ about, doubt }, at) => (doubt ? [question(about, doubt, at - 1)] : [])),
    ...settled.map(answer),
  ]);
}

export function focusQuestion(column: number): void {
  document.querySelector<HTMLElement>(`#question${column} .answer`)?.focus();
}

function question(about: string, { question, range, answers }: Doubt, column: number): HTMLElement {
  const buttons = answers.map(({ result, choice }, at) =>
    button(
      "answer",
      `Read ${choice.subject} as ${choice.reading}`,
      () => {
        // The answer's effect should be in sight.
        document.getElementById(`column${column}`)?.scrollIntoView({ block: "nearest", inline: "nearest" });
        send({ kind: "choose", choice });
      },
      element("span", "result", result),
      " ",
      element("span", "reading", at === 0 ? `${choice.reading}, assumed` : choice.reading),
    ),
  );
  const text = button("asked", "Go there", sending({ kind: "place", range, open: true }), question);
  const node = element(
    "section",
    "question",
    element("p", "", element("strong", "", about), " ", text),
    element("div", "answers", ...buttons),
  );
  return Object.assign(node, { id: `question${column}`, ariaLabel: `Doubt about ${about}` });
}

function answer({ subject, reading }: Choice): HTMLElement {
  const undo = button(
    "link",
    `Ask about ${subject} again (Ctrl+Z)`,
    sending({ kind: "unchoose", subject }),
    "Undo",
  );
  const tick = element("span", "tick", "✓");
  return element("p", "settled", tick, " ", element("strong", "", subject), ` is read as ${reading} `, undo);
}
