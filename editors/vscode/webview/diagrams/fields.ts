// Colours the fields of a text, one colour a name.

import type { Span } from "../../src/protocol";
import { element } from "../dom";

const COLOURS = 6;
const MAX_FIELDS = 500;

export class FieldColours {
  private readonly colours = new Map<string, number>();

  /** The text, with its fields marked. Of nested fields the outer one shows. */
  paint(text: string, fields: Span[]): (HTMLElement | string)[] {
    const pieces: (HTMLElement | string)[] = [];
    let at = 0;
    for (const { name, start, end } of fields.slice(0, MAX_FIELDS)) {
      if (start < at || start === end) continue;
      if (!this.colours.has(name)) this.colours.set(name, this.colours.size % COLOURS);
      pieces.push(text.slice(at, start), this.mark(name, text.slice(start, end)));
      at = end;
    }
    return [...pieces, text.slice(at)];
  }

  /** The names of the fields painted so far, if any. */
  legend(): HTMLElement[] {
    const names = [...this.colours.keys()].map((name) => this.mark(name, name));
    return names.length > 0 ? [element("p", "legend", element("span", "note", "Fields"), ...names)] : [];
  }

  private mark(name: string, text: string): HTMLElement {
    return Object.assign(element("span", `field colour${this.colours.get(name) ?? 0}`, text), {
      title: name,
    });
  }
}
