// The grammars that fit a data file, the best first.

import type { Reading } from "../../src/protocol";
import type { DataView } from "../../src/records/messages";
import { button, byId, element } from "../dom";
import { sending } from "./host";
import { fill } from "./parts";

export function showReadings(data?: DataView): void {
  byId("others").hidden = !data;
  if (!data) return;
  const { readings, readingsFailure, grammar } = data;
  fill("readings", { readings, readingsFailure, grammar }, () => {
    if (readings?.length) return readings.map((it) => entry(it, it.grammar === grammar));
    return [
      element("li", "note", readings ? (readingsFailure ?? "No bundled grammar does.") : "Trying them…"),
    ];
  });
}

function entry({ name, grammar, description, answer, records }: Reading, isShown: boolean): HTMLElement {
  const node = button(
    "entry",
    [description, answer].join("\n"),
    sending({ kind: records ? "grammar" : "refine", grammar }),
    element("span", "name", name),
    element("span", "says", answer || description),
    element("span", "action", isShown ? "✓ Shown" : records ? "Show" : "Open as .sag"),
  );
  return element("li", "", Object.assign(node, { disabled: isShown }));
}

byId("own").addEventListener("click", sending({ kind: "grammar" }));
