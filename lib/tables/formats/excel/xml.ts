import { StringDecoder } from "node:string_decoder";
import { onDemandEsm } from "../../../base/on-demand.js";

interface Parser {
  on(event: "openTag", listener: (name: string, attributes: () => Record<string, string>) => void): void;
  on(event: "closeTag" | "text" | "cdata", listener: (text: string) => void): void;
  on(event: "error", listener: (error: Error) => void): void;
  write(xml: string): void;
  end(): void;
}

const saxen = onDemandEsm<{ Parser: new () => Parser }>(module, "saxen");

/** Gives an attribute of the tag that has just opened. */
export type Attributes = (name: string) => string | undefined;

/** Names come without their prefixes, which differ from writer to writer. */
export interface XmlListener {
  open?(tag: string, attribute: Attributes): void;
  text?(text: string): void;
  close?(tag: string): void;
}

const ENTITIES: Readonly<Record<string, string>> = { amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" };

/** The parser's own decoder cuts characters beyond U+FFFF short. */
function decoded(xml: string): string {
  const text = xml.includes("\r") ? xml.replace(/\r\n?/g, "\n") : xml;
  if (!text.includes("&")) return text;
  return text.replace(/&(?:#(\d+|x[\da-fA-F]+)|(amp|lt|gt|quot|apos));/g, (_, code?: string, name?: string) =>
    code === undefined ? ENTITIES[name!]! : String.fromCodePoint(Number(`0${code}`)),
  );
}

const local = (name: string): string => name.slice(name.indexOf(":") + 1);

/** Tells a listener what a document holds, and gives what `harvest` finds after each chunk of it. */
export async function* parsing<T>(
  chunks: AsyncIterable<Buffer>,
  listener: XmlListener,
  harvest: () => T,
): AsyncGenerator<T> {
  await saxen.prepare();
  const parser = new (saxen().Parser)();
  parser.on("openTag", (tag, getAll) =>
    listener.open?.(local(tag), (name) => {
      const all = getAll();
      if (all[name] !== undefined) return decoded(all[name]);
      for (const key in all) if (key.endsWith(`:${name}`) && !key.startsWith("xmlns:")) return decoded(all[key]!);
      return undefined;
    }),
  );
  parser.on("text", (text) => listener.text?.(decoded(text)));
  parser.on("cdata", (text) => listener.text?.(text));
  parser.on("closeTag", (tag) => listener.close?.(local(tag)));
  parser.on("error", (error) => {
    throw new Error(`its XML is not well formed (${error.message})`);
  });
  const utf8 = new StringDecoder("utf8");
  let isFirst = true;
  for await (const chunk of chunks) {
    const text = utf8.write(chunk);
    parser.write(isFirst ? text.replace(/^\ufeff/, "") : text);
    isFirst = false;
    yield harvest();
  }
  parser.end();
  yield harvest();
}

export async function parseXml(chunks: AsyncIterable<Buffer>, listener: XmlListener): Promise<void> {
  const steps = parsing(chunks, listener, () => undefined);
  while (!(await steps.next()).done);
}

/** Gathers the text of a string, which may come in runs of different styles and with a guide to its pronunciation. */
export class RichText implements XmlListener {
  private gathered = "";
  private isInText = false;
  private isInGuide = false;

  open(tag: string): void {
    if (tag === "rPh") this.isInGuide = true;
    this.isInText = tag === "t" && !this.isInGuide;
  }

  text(text: string): void {
    if (this.isInText) this.gathered += text;
  }

  close(tag: string): void {
    if (tag === "rPh") this.isInGuide = false;
    this.isInText = false;
  }

  take(): string {
    const text = unescaped(this.gathered);
    this.gathered = "";
    return text;
  }
}

/** Excel writes what XML cannot hold, such as a carriage return, as `_x000D_`. */
export const unescaped = (text: string): string =>
  text.replace(/_x([\da-fA-F]{4})_/g, (_, code: string) => String.fromCharCode(parseInt(code, 16)));
