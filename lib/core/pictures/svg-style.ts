import { MONO, type Palette, SANS } from "./palette.js";

/** Every rule is under `.lineage`, since the style of an SVG that is pasted into a page applies to the whole page. */
const scoped = (rules: Readonly<Record<string, string>>): string =>
  Object.entries(rules)
    .map(([selector, declarations]) => `.lineage ${selector} { ${declarations} }\n`)
    .join("");

export const SVG_SHAPES = scoped({
  text: `font: 12px ${SANS}`,
  ".title": "font-size: 14px; font-weight: 600",
  ".stage-title": "font-weight: 600",
  ".code": `font: 11px ${MONO}`,
  ".number": "font-weight: 600; text-anchor: middle",
  ".link": "fill: none; stroke-width: 1.3",
  ".link.lit": "stroke-width: 2.4",
  ".link.bundle": "stroke-width: 2.4",
  ".link.broadcast": "stroke-dasharray: 6 4",
  ".link.bundle.wide": "stroke-width: 4",
  ".card.shuffle": "stroke-dasharray: 5 3",
  ".card.persisted": "stroke-width: 2",
  ".skipped": "stroke-dasharray: 6 4",
  ".lost rect": "stroke-width: 2; stroke-dasharray: 4 2",
});

/** Colours are spelt out, because few programs but browsers know CSS variables. */
export const svgColours = (colour: Palette): string =>
  scoped({
    text: `fill: ${colour.ink}`,
    ".muted": `fill: ${colour.muted}`,
    ".partitioner": `fill: ${colour.wide}`,
    ".level": `fill: ${colour.stored}`,
    ".paper": `fill: ${colour.surface}`,
    ".stage": `fill: ${colour.stage}; stroke: ${colour.line}`,
    ".stage.skipped": `fill: none; stroke: ${colour.link}`,
    ".card": `fill: ${colour.surface}; stroke: ${colour.line}`,
    ".card.shuffle": `stroke: ${colour.wide}`,
    ".card.persisted": `stroke: ${colour.stored}`,
    ".link": `stroke: ${colour.link}`,
    ".link.wide": `stroke: ${colour.wide}; stroke-opacity: 0.6`,
    ".link.lit": `stroke: ${colour.lit}; stroke-opacity: 1`,
    ".idle rect": `fill: ${colour.stage}; stroke: ${colour.link}`,
    ".idle text": `fill: ${colour.muted}`,
    ".stored rect": `fill: ${colour.stored}`,
    ".stored text": `fill: ${colour.onSolid}`,
    ".computed rect": `fill: ${colour.computed}; stroke: ${colour.lit}`,
    ".computed text": `fill: ${colour.onBright}`,
    ".computed.records rect": "fill-opacity: 0.2",
    ".computed.records text": `fill: ${colour.ink}`,
    ".running rect": `fill: ${colour.accent}`,
    ".running text": `fill: ${colour.onSolid}`,
    ".failed rect": `fill: ${colour.bad}`,
    ".failed text": `fill: ${colour.onSolid}`,
    ".lost rect": `fill: ${colour.surface}; stroke: ${colour.bad}`,
    ".lost text": `fill: ${colour.bad}`,
  });
