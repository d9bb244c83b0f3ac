/** HTML and SVG, built so that a string is always text: only a `Markup` is written out as it is. */

export class Markup {
  constructor(readonly source: string) {}
}

export type Content = Markup | string | number | false | undefined | readonly Content[];
export type Attributes = Readonly<Record<string, string | number | boolean | undefined>>;

const ENTITIES: Readonly<Record<string, string>> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };
const VOID_TAGS = new Set(["meta", "link"]);

/** XML has no way to write most control characters, or half of a surrogate pair. */
// eslint-disable-next-line no-control-regex
const SPECIAL = /[&<>"\0-\x08\v\f\x0e-\x1f\ud800-\udfff\ufffe\uffff]/gu;

const escape = (text: string): string => text.replace(SPECIAL, (character) => ENTITIES[character] ?? "\ufffd");

export function render(content: Content): string {
  if (content instanceof Markup) return content.source;
  if (content === false || content === undefined) return "";
  return typeof content === "object" ? content.map(render).join("") : escape(String(content));
}

const isAttributes = (first: Attributes | Content): first is Attributes =>
  typeof first === "object" && !(first instanceof Markup) && !Array.isArray(first);

/** An element: `h("a.button", { href }, "Run")`. The selector and the names of attributes must be our own text. */
export function h(selector: string, first?: Attributes | Content, ...rest: Content[]): Markup {
  const [tag = "", ...classes] = selector.split(".");
  const [given, content] = isAttributes(first) ? [first, rest] : [{} as Attributes, [first, rest]];
  const attributes = Object.entries({
    ...given,
    class: [...classes, given["class"]].filter(Boolean).join(" ") || false,
  })
    .filter(([, value]) => value !== undefined && value !== false)
    .map(([name, value]) => ` ${name}="${value === true ? "" : escape(String(value))}"`)
    .join("");
  return new Markup(VOID_TAGS.has(tag) ? `<${tag}${attributes}>` : `<${tag}${attributes}>${render(content)}</${tag}>`);
}
