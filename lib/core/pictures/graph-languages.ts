/** A diagram as source text for Mermaid and for Graphviz. */
import { type Card, cardTitle, CUT_NOTE, type Diagram, stageTitle } from "./diagram.js";
import type { Paint } from "./paint.js";
import { LIGHT } from "./palette.js";
import { fileAndLine, plural } from "./wording.js";

function linesOf(card: Card, paint: Paint): string[] {
  const { partitions, partitioner, storageLevel, callSite } = card;
  const stored = (): string => {
    let count = 0;
    for (let partition = 0; partition < partitions; partition++) if (paint(card, partition).state === "stored") count++;
    return `${count}/${partitions}`;
  };
  if (card.kind === "shuffle") return [cardTitle(card), `written ${stored()}`];
  return [
    cardTitle(card),
    callSite && fileAndLine(callSite),
    partitioner ?? plural(partitions, "partition"),
    storageLevel && `${storageLevel}, cached ${stored()}`,
  ].filter((line) => line !== undefined);
}

const indented = (lines: readonly string[]): string[] => lines.map((line) => `  ${line}`);

/** Mermaid reads HTML and Markdown in a label, so all but plain characters are written by number. */
const mermaidLabel = (lines: readonly string[]): string =>
  `"${lines.map((line) => line.replace(/[^\p{L}\p{N} .,:/()_-]|\b_|_\b/gu, (sign) => `#${sign.codePointAt(0)};`)).join("<br>")}"`;

export function toMermaid({ stages, cards, links, isCut }: Diagram, paint: Paint): string {
  const node = (card: Card): string => {
    const label = mermaidLabel(linesOf(card, paint));
    return (
      card.key + (card.kind === "shuffle" ? `[(${label})]` : `[${label}]`) + (card.storageLevel ? ":::cached" : "")
    );
  };
  const body = [
    ...(isCut ? [`cut>${mermaidLabel([CUT_NOTE])}]`] : []),
    ...stages.flatMap((stage, index) => [
      `subgraph stage${index}[${mermaidLabel([stageTitle(stage)])}]`,
      ...indented(cards.filter((card) => card.stage === stage.id).map(node)),
      "end",
    ]),
    ...links.map(({ from, to, kind }) => `${from.key} ${kind === "wide" ? "== wide ==>" : "-->"} ${to.key}`),
    ...(cards.some((card) => card.storageLevel) ? [`classDef cached stroke:${LIGHT.stored},stroke-width:3px`] : []),
  ];
  return ["flowchart TD", ...indented(body), ""].join("\n");
}

const dotLabel = (lines: readonly string[]): string =>
  `"${lines
    .map((line) =>
      line
        .replace(/["\\]/g, "\\$&")
        .replace(/&/g, "&amp;")
        .replace(/\p{Cc}/gu, " "),
    )
    .join("\\n")}"`;

export function toDot({ stages, cards, links, isCut }: Diagram, paint: Paint): string {
  const node = (card: Card): string => {
    const shape = card.kind === "shuffle" ? ", shape=cylinder" : "";
    const cached = card.storageLevel ? `, color="${LIGHT.stored}", penwidth=3` : "";
    return `${card.key} [label=${dotLabel(linesOf(card, paint))}${shape}${cached}];`;
  };
  const wide = ` [label=" wide", color="${LIGHT.wide}", fontcolor="${LIGHT.wide}", penwidth=3]`;
  const body = [
    'graph [fontname="Helvetica", labeljust=l, style=rounded];',
    'node [fontname="Helvetica", shape=box, style=rounded];',
    'edge [fontname="Helvetica"];',
    ...(isCut ? [`label=${dotLabel([CUT_NOTE])};`] : []),
    ...stages.flatMap((stage, index) => [
      `subgraph cluster_${index} {`,
      ...indented([
        `label=${dotLabel([stageTitle(stage)])};`,
        ...cards.filter((card) => card.stage === stage.id).map(node),
      ]),
      "}",
    ]),
    ...links.map(({ from, to, kind }) => `${from.key} -> ${to.key}${kind === "wide" ? wide : ""};`),
  ];
  return ["digraph lineage {", ...indented(body), "}", ""].join("\n");
}
