import type { Document, Node } from "@xmldom/xmldom";
import { onDemand } from "../../../../base/on-demand.js";
import { excerpt } from "../../../formats/textual/bad-rows.js";
import { fail, remembering } from "../definition.js";
import { isElement, isText, parseXml } from "./document.js";

export interface XPathResult {
  stringValue(): string;
  numberValue(): number;
  booleanValue(): boolean;
  /** Only a set of nodes has this. */
  toArray?(): Node[];
}

interface Compiled {
  evaluate(options: { node: Document; namespaces: (prefix: string) => string }): XPathResult;
}

/** The package documents `parse`, but leaves it out of its types. */
const xpath = onDemand<{ parse(path: string): Compiled }>(module, "xpath");

function explaining<T>(path: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    // The package throws plain errors.
    fail("INVALID_PARAMETER_VALUE", `'${path}' is not a valid XPath 1.0 expression: ${(error as Error).message}.`);
  }
}

/** Leaves what XPath should see: one node for each run of text, none outside the root, and elements in no namespace. */
function simplify(parent: Node, document: Document): void {
  for (const child of Array.from(parent.childNodes)) {
    if (isElement(child)) simplify(Object.assign(child, { namespaceURI: null }), document);
    else if (parent === document && (isText(child) || child.nodeName === "xml")) parent.removeChild(child);
    else if (child.nodeType === child.CDATA_SECTION_NODE)
      parent.replaceChild(document.createTextNode(child.nodeValue!), child);
  }
  if (parent === document) document.normalize();
}

/** Evaluates paths in XML texts. As in Spark, a path names an element without its prefix. */
export function pathEvaluator(): (text: string, path: string) => XPathResult {
  const compile = remembering((path: string) => explaining(path, () => xpath().parse(path)));
  return (text, path) => {
    const node = parseXml(text) ?? fail("MALFORMED_RECORD_IN_PARSING", `${excerpt(text)} is not well-formed XML.`);
    simplify(node, node);
    const compiled = compile(path);
    return explaining(path, () =>
      compiled.evaluate({
        node,
        namespaces: (prefix) => node.documentElement?.lookupNamespaceURI(prefix) ?? `urn:${prefix}`,
      }),
    );
  };
}
