import type { Document, Element, Node } from "@xmldom/xmldom";
import { onDemand } from "../../../../base/on-demand.js";
import { MAX_TYPE_DEPTH } from "../../../columns/nesting.js";

export const xmldom = onDemand<typeof import("@xmldom/xmldom")>(module, "@xmldom/xmldom");

/** Undefined unless the text is well-formed. No entity but XML's own five is expanded, and nothing is fetched. */
export function parseXml(text: string): Document | undefined {
  const { DOMParser, ParseError } = xmldom();
  // As in Spark, a prefix need not be declared.
  const xmlns = Object.fromEntries(
    Array.from(text.matchAll(/[<\s]([\w.-]+):/g), ([, prefix]) => [prefix!, `urn:${prefix}`]),
  );
  const onError = (_level: string, message: string): void => {
    if (!message.includes("replacement character")) throw new ParseError(message);
  };
  try {
    const normalizeLineEndings = (source: string): string => source.replace(/\r\n?/g, "\n");
    const document = new DOMParser({ onError, xmlns, locator: false, normalizeLineEndings }).parseFromString(
      text,
      "text/xml",
    );
    return isShallow(document, MAX_TYPE_DEPTH) ? document : undefined;
  } catch (error) {
    if (error instanceof ParseError) return undefined;
    throw error;
  }
}

const isShallow = (node: Node, levels: number): boolean =>
  levels >= 0 && Array.from(node.childNodes).every((child) => isShallow(child, levels - 1));

export const isElement = (node: Node): node is Element => node.nodeType === node.ELEMENT_NODE;

export const isText = (node: Node): boolean =>
  node.nodeType === node.TEXT_NODE || node.nodeType === node.CDATA_SECTION_NODE;
