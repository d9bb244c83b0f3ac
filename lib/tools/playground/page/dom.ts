/** Builds elements. A string always becomes text, so nothing that a program prints or makes can become markup. */
export type Child = Node | string | false | undefined;
type Attributes = Readonly<Record<string, string | number | boolean | undefined | (() => void)>>;

function filled<E extends Element>(made: E, attributes: Attributes, children: readonly Child[]): E {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") made.addEventListener(name, value);
    else if (value !== undefined && value !== false) made.setAttribute(name, value === true ? "" : String(value));
  }
  made.append(...present(children));
  return made;
}

const present = (children: readonly Child[]): (Node | string)[] =>
  children.filter((child) => child !== false && child !== undefined);

/** A function among the attributes listens for the event of that name. */
export const element = <K extends keyof HTMLElementTagNameMap>(
  tag: K,
  attributes: Attributes,
  ...children: Child[]
): HTMLElementTagNameMap[K] => filled(document.createElement(tag), attributes, children);

export const shape = (tag: string, attributes: Attributes, ...children: Child[]): SVGElement =>
  filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

export const byId = (id: string): HTMLElement => document.getElementById(id)!;
export const inputById = (id: string): HTMLInputElement => byId(id) as HTMLInputElement;

/** Replaces what an element holds. The focus passes to the new element with the same `data-key`, or else to the picture. */
export function redraw(parent: HTMLElement, ...children: Child[]): void {
  const focused = parent.contains(document.activeElement)
    ? (document.activeElement as HTMLElement).dataset["key"]
    : undefined;
  parent.replaceChildren(...present(children));
  if (focused === undefined) return;
  (parent.querySelector<HTMLElement>(`[data-key="${CSS.escape(focused)}"]`) ?? byId("picture")).focus({
    preventScroll: true,
  });
}

export const plural = (count: number, noun: string): string =>
  `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
