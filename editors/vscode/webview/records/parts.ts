import { byId } from "../dom";

const drawn = new Map<string, string>();

/**
 * Fills a part of the page, unless it shows this very data. Views come with each keystroke in the grammar, and
 * a part that is left alone keeps its focus, its selection and a click that is under way.
 */
export function fill<T>(id: string, data: T, draw: (data: T) => (Node | string)[]): boolean {
  const key = JSON.stringify([data]);
  if (drawn.get(id) === key) return false;
  drawn.set(id, key);
  byId(id).replaceChildren(...draw(data));
  return true;
}

export function counted(count: number, one: string, many = `${one}s`): string {
  return `${count.toLocaleString("en")} ${count === 1 ? one : many}`;
}
