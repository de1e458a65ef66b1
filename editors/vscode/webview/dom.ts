// The page is built from nodes and never from markup, so that text stays text.

export function element(tag: string, className: string, ...children: (Node | string)[]): HTMLElement {
  const node = Object.assign(document.createElement(tag), { className });
  node.append(...children);
  return node;
}

export function byId(id: string): HTMLElement {
  const node = document.getElementById(id);
  if (!node) throw new Error(`the page has no #${id}`);
  return node;
}

export function button(
  className: string,
  title: string,
  press: () => void,
  ...children: (Node | string)[]
): HTMLButtonElement {
  const node = Object.assign(element("button", className, ...children) as HTMLButtonElement, { title });
  node.addEventListener("click", press);
  return node;
}
