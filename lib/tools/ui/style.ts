import { DARK, LIGHT, MONO, type Palette, SANS } from "../../core/pictures/palette.js";
import { SVG_SHAPES, svgColours } from "../../core/pictures/svg-style.js";

/** Only a mark, by which editors and Prettier know the language. */
const css = String.raw;

const variables = (palette: Palette): string =>
  Object.entries(palette)
    .map(([name, colour]) => `--${name}: ${colour};`)
    .join(" ");

const themed = Object.fromEntries(Object.keys(LIGHT).map((name) => [name, `var(--${name})`])) as Palette;

const THEMES = `
:root { ${variables(LIGHT)} --sans: ${SANS}; --mono: ${MONO}; }
:root[data-theme="dark"] { ${variables(DARK)} color-scheme: dark; }
@media (prefers-color-scheme: dark) { :root:not([data-theme]) { ${variables(DARK)} color-scheme: dark; } }`;

// prettier-ignore
const FRAME = css`
* { box-sizing: border-box; }
html { font: clamp(15px, 1.1vw, 21px) / 1.45 var(--sans); }
body { margin: 0; background: var(--page); color: var(--ink); }
a { color: var(--accent); text-decoration: none; }
a:hover { text-decoration: underline; }
:focus-visible { outline: 2px solid var(--accent); outline-offset: 2px; }
code, pre { font: 0.86rem / 1.5 var(--mono); }
pre { margin: 0; overflow-x: auto; }
pre.sql { white-space: pre-wrap; overflow-wrap: anywhere; }
.muted, .site, small { color: var(--muted); font-weight: 400; }

header { display: flex; flex-wrap: wrap; align-items: center; gap: 0 0.8rem; padding: 0 1.3rem;
  background: var(--surface); border-bottom: 1px solid var(--line); }
.brand { display: flex; align-items: center; gap: 0.5rem; color: inherit; font-size: 1.15rem; font-weight: 700; }
.brand svg { width: 1.4rem; }
nav { display: flex; margin-left: 0.6rem; overflow-x: auto; }
nav a { padding: 0.8rem 0.75rem 0.65rem; border-bottom: 3px solid transparent; color: var(--muted); font-weight: 600; }
nav a:hover, .brand:hover { color: var(--ink); text-decoration: none; }
nav a[aria-current] { border-color: var(--accent); color: var(--ink); }
.app { flex: 1 1 3rem; overflow: hidden; color: var(--muted); text-align: right; text-overflow: ellipsis; white-space: nowrap; }
.connection { color: var(--muted); font-size: 0.86rem; }
.connection::before { content: "● "; }
[data-mode="live"] .connection { color: var(--stored); }
[data-mode="live"] .connection.ended { color: var(--bad); }
#notice { position: fixed; bottom: 1rem; left: 50%; translate: -50%; padding: 0.6rem 1rem; border-radius: 0.5rem;
  background: var(--ink); color: var(--page); }

main { max-width: 100rem; margin: auto; padding: 1.1rem 1.3rem; }
article, .wider, .settings { display: grid; grid-template-columns: minmax(0, 1fr); gap: 0.9rem; align-content: start; }
article > p { margin: -0.6rem 0 0; }
.columns { display: flex; flex-wrap: wrap; gap: 0.9rem; align-items: start; }
.columns > * { flex: 1 1 auto; min-width: 0; }
.columns > .wider { flex: 3 1 42rem; }
.teach > .wider { flex: 1.4 1 26rem; }
.heading, h2 { display: flex; flex-wrap: wrap; align-items: baseline; gap: 0.2rem 0.8rem; }
h1 { margin: 0; font-size: 1.5rem; letter-spacing: -0.01em; overflow-wrap: anywhere; }
h2 { margin: 0 0 0.6rem; font-size: 1rem; }
h2 .muted { margin-left: auto; }
.panel, .figures > div { padding: 0.8rem 1rem; border: 1px solid var(--line); border-radius: 0.7rem; background: var(--surface); }
.empty { padding: 3.5rem 1rem; color: var(--muted); text-align: center; }
.empty h2 { justify-content: center; color: var(--ink); font-size: 1.2rem; }
summary { cursor: pointer; font-weight: 700; }
details[open] summary { margin-bottom: 0.6rem; }`;

// prettier-ignore
const BLOCKS = css`
.succeeded, .good { --tone: var(--stored); }
.failed, .lost, .bad { --tone: var(--bad); }
.running, .plain { --tone: var(--accent); }
.shade-0 { --tone: var(--stored); }
.shade-1 { --tone: var(--wide); }
.shade-2 { --tone: var(--muted); }
.skew, .skewed, .warning, .adapted { --tone: var(--lit); }
.badge, .callout { background: color-mix(in srgb, var(--tone, var(--muted)) 13%, var(--surface)); }
.badge { margin-right: 0.3rem; padding: 0.12rem 0.55rem; border-radius: 1rem; font-size: 0.8rem; font-weight: 600; white-space: nowrap;
  color: color-mix(in srgb, var(--tone, var(--muted)) 80%, var(--ink)); }
.heading .badge { align-self: center; }
.callout { padding: 0.6rem 0.9rem; border-left: 4px solid var(--tone); border-radius: 0.4rem; overflow-wrap: anywhere; }
.callout pre { max-height: 12rem; margin-top: 0.2rem; white-space: pre-wrap; }
.error { color: var(--bad); font-size: 0.86rem; white-space: normal; }
div.error { min-width: 12rem; overflow-wrap: anywhere; }

.figures { display: flex; flex-wrap: wrap; gap: 0.9rem; margin: 0; }
.figures > div { flex: 1 1 auto; padding-block: 0.55rem; }
dt { color: var(--muted); font-size: 0.86rem; }
dd { margin: 0; font-size: 1.3rem; font-weight: 600; white-space: nowrap; }
.progress { display: inline-flex; align-items: center; gap: 0.6rem; }
.meter { width: 4.5rem; height: 0.45rem; overflow: hidden; border-radius: 1rem; background: var(--line); }
.meter span { display: block; height: 100%; background: var(--tone, var(--link)); transition: width 0.25s; }

button { color: inherit; font: inherit; cursor: pointer; }
.button { padding: 0.2rem 0.7rem; border: 1px solid var(--line); border-radius: 0.45rem; background: var(--surface); color: var(--ink); font-size: 0.9rem; }
.button:hover { border-color: var(--accent); text-decoration: none; }
.button.danger { color: var(--bad); }
.button.primary { padding: 0.4rem 1.1rem; border: 0; background: var(--accent); color: var(--onSolid); font-size: 1rem; font-weight: 600; }
.button:disabled { opacity: 0.5; cursor: default; }

.tiles { display: grid; grid-template-columns: repeat(auto-fill, minmax(9rem, 1fr)); gap: 0.5rem; }
.tile { display: grid; align-content: start; padding: 0.35rem 0.65rem; border: 1.5px solid var(--stored); border-radius: 0.5rem; text-align: left;
  background: color-mix(in srgb, var(--stored) 12%, var(--surface)); }
.tile span { color: var(--muted); font-size: 0.82rem; }
.tile.absent { border: 1.5px dashed var(--link); background: none; }
button.tile:hover { border-color: var(--bad); background: color-mix(in srgb, var(--bad) 12%, var(--surface)); }`;

// prettier-ignore
const TABLES = css`
.scroll { overflow-x: auto; }
table { width: 100%; border-collapse: collapse; font-variant-numeric: tabular-nums; }
th, td { padding: 0.42rem 0.6rem; text-align: left; white-space: nowrap; }
th { color: var(--muted); font-size: 0.86rem; font-weight: 600; }
th a { color: inherit; }
td { border-top: 1px solid var(--line); }
td > a { font-weight: 600; }
tbody tr:hover { background: var(--stage); }
th.number, td.number { text-align: right; }
.id { display: inline-block; min-width: 1.4rem; margin-right: 0.3rem; color: var(--muted); font-weight: 400; }
.pager { display: flex; gap: 1rem; margin: 0.6rem 0.6rem 0; color: var(--muted); }
.settings td { width: 50%; white-space: normal; overflow-wrap: anywhere; }
.operator { min-width: 11rem; margin-left: calc(min(var(--level), 24) * 1.1rem); white-space: normal; overflow-wrap: anywhere; }
tr + tr .operator::before { content: "└ "; color: var(--link); }
.operator code { color: var(--muted); }
.operator .wide { color: var(--wide); }

.timeline { display: grid; grid-template-columns: auto minmax(0, 1fr); gap: 0.3rem 0.8rem; align-items: center; }
.timeline .name { max-width: 12rem; overflow: hidden; font-size: 0.9rem; text-overflow: ellipsis; white-space: nowrap; }
.lane, .axis { position: relative; height: 1.8rem; }
.lane { border-radius: 0.3rem; background: var(--stage); }
.bar { position: absolute; inset-block: 0.15rem; min-width: 2px; overflow: hidden; border-radius: 0.2rem; background: var(--tone, var(--link));
  color: var(--onSolid); font-size: 0.8rem; font-weight: 600; line-height: 1.5rem; text-align: center; }
.bar:not(:empty) { box-shadow: inset -1px 0 var(--surface); }
.bar:is(.failed, .lost, .skewed) { z-index: 1; }
.axis { height: 1.1rem; }
.axis span { position: absolute; padding-left: 0.3rem; border-left: 1px solid var(--link); color: var(--muted); font-size: 0.78rem; white-space: nowrap; }
.key { display: flex; flex-wrap: wrap; gap: 0 1rem; color: var(--muted); font-size: 0.82rem; }
.key i { display: inline-block; width: 0.7rem; height: 0.7rem; margin-right: 0.35rem; border-radius: 0.2rem; background: var(--tone, var(--link)); }`;

// prettier-ignore
const PICTURES = css`
.picture { max-height: calc(100vh - 7rem); overflow: auto; cursor: grab; }
.picture.dragged { cursor: grabbing; user-select: none; }
.picture[style] .lineage { width: var(--zoomed); min-width: 0; max-width: none; }
.zoom { display: flex; gap: 0.3rem; align-items: center; justify-content: end; }
.zoom a { margin-right: auto; }
.zoom .button { min-width: 1.9rem; padding: 0 0.5rem; }
.lineage { display: block; width: calc(var(--width) * 1rem / 14); min-width: calc(var(--width) * 0.7px); max-width: 100%; margin: auto; }
.lineage a .stage-title { fill: var(--accent); }
.lineage [role="button"] { cursor: pointer; }
.lineage [role="button"] rect { stroke: var(--stored); stroke-width: 3; }
.lineage [role="button"]:hover rect { stroke: var(--bad); }

/* The whole picture is in view, as large as a projector allows, unless that would make it too small to read. */
.teach .lineage { width: max(var(--width) * 0.8px, min((100vh - 9rem) * var(--width) / var(--height), var(--width) * 1.7px)); }
.teach > .panel { flex: 1 1 24rem; }
.teach .picture { max-height: calc(100vh - 8.5rem); }
.steps { display: grid; gap: 0.7rem; margin: 0 0 0.9rem; padding-left: 1.4rem; }
.steps li::marker { color: var(--muted); font-weight: 700; }
.steps .tiles { grid-template-columns: repeat(auto-fill, minmax(8.5rem, 1fr)); margin-top: 0.5rem; }
.answer { display: flex; flex-wrap: wrap; gap: 0 1rem; margin: 0.7rem 0 0; color: var(--muted); overflow-wrap: anywhere; }
.program { padding-inline: 0; }
.program > div { display: flex; gap: 0.8rem; padding: 0.05rem 1rem 0.05rem 0.6rem; border-left: 4px solid transparent; align-items: baseline; }
.program span { min-width: 1.3rem; font-size: 0.8rem; text-align: right; }
.program code { font-size: 0.86rem; white-space: pre-wrap; overflow-wrap: anywhere; }
.program .lit { border-color: var(--computed); background: color-mix(in srgb, var(--computed) 16%, var(--surface)); }

/* A small job is over in a blink, so its work lights up from the top down. */
@media (prefers-reduced-motion: no-preference) {
  .revealed :is(.computed rect, .computed text, .link.lit) { transition: fill 0.3s, stroke 0.3s, stroke-width 0.3s; transition-delay: calc(var(--depth, 0) * 1.5s); }
}`;

// prettier-ignore
const PHONE = css`
@media (max-width: 46rem) {
  header { padding: 0.5rem 0.8rem 0; }
  nav { flex: 1 0 100%; order: 1; justify-content: space-between; margin: 0; }
  nav a { padding: 0.5rem 0.2rem 0.4rem; font-size: 0.86rem; }
  main { padding: 0.8rem 0.6rem; }
  .panel { padding-inline: 0.6rem; }
  .operator { margin-left: calc(min(var(--level), 12) * 0.35rem); }
  td .meter { width: 1.5rem; }
  .axis span:nth-child(even), .axis span:nth-child(n + 5):last-child { display: none; }
  .lineage { min-width: calc(var(--width) * 0.5px); }
}`;

export const STYLE = [THEMES, SVG_SHAPES, svgColours(themed), FRAME, BLOCKS, TABLES, PICTURES, PHONE].join("\n");
