/** CodeMirror, with the line of the present step marked, and beside each function how often it has been called. */
import { javascript } from "@codemirror/lang-javascript";
import { bracketMatching, HighlightStyle, indentOnInput, syntaxHighlighting } from "@codemirror/language";
import { EditorState, Prec, type Range, StateEffect, StateField } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView, keymap, lineNumbers } from "@codemirror/view";
import { tags } from "@lezer/highlight";
import { minimalSetup } from "codemirror";
import type { Calls } from "../protocol.js";
import { plural } from "./dom.js";

const setMarks = StateEffect.define<DecorationSet>();

const marks = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update: (old, { effects, docChanged }) =>
    effects.find((effect) => effect.is(setMarks))?.value ?? (docChanged ? Decoration.none : old),
  provide: (field) => EditorView.decorations.from(field),
});

const colours = HighlightStyle.define([
  { tag: tags.keyword, color: "var(--wide)" },
  { tag: [tags.string, tags.regexp], color: "var(--stored)" },
  { tag: [tags.number, tags.bool, tags.null, tags.typeName], color: "var(--bad)" },
  { tag: tags.function(tags.propertyName), color: "var(--accent)" },
  { tag: tags.comment, color: "var(--muted)", fontStyle: "italic" },
]);

export class Editor {
  readonly #view: EditorView;
  #markedLine: number | undefined;

  constructor(
    parent: HTMLElement,
    private readonly edited: () => void,
  ) {
    this.#view = new EditorView({ parent });
  }

  get text(): string {
    return this.#view.state.doc.toString();
  }

  /** Starts afresh, with nothing to undo. */
  open(doc: string): void {
    const extensions = [
      minimalSetup,
      lineNumbers(),
      bracketMatching(),
      indentOnInput(),
      javascript({ typescript: true }),
      syntaxHighlighting(colours),
      marks,
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({ "aria-label": "Program" }),
      EditorView.updateListener.of(({ docChanged }) => docChanged && this.edited()),
      // A dropped file is data, and Ctrl-Enter runs the program. The page sees to both.
      EditorView.domEventHandlers({ drop: ({ dataTransfer }) => Boolean(dataTransfer?.files.length) }),
      Prec.highest(keymap.of([{ key: "Mod-Enter", run: () => true }])),
    ];
    this.#view.setState(EditorState.create({ doc, extensions }));
  }

  /** Replaces the text in a way that can be undone. */
  replace(insert: string): void {
    this.#view.dispatch({ changes: { from: 0, to: this.#view.state.doc.length, insert } });
  }

  mark(line: number | undefined, calls: Calls): void {
    const { doc } = this.#view.state;
    const at = (number: number | undefined, attributes: Record<string, string>): Range<Decoration>[] =>
      number && number <= doc.lines ? [Decoration.line({ attributes }).range(doc.line(number).from)] : [];
    const current = at(line, { class: "current-line" });
    const counts = Object.entries(calls).flatMap(([number, count]) =>
      at(Number(number), { "data-calls": plural(count, "call") }),
    );
    this.#view.dispatch({ effects: setMarks.of(Decoration.set([...current, ...counts], true)) });
    if (current[0] && line !== this.#markedLine) this.#reveal(current[0].from);
    this.#markedLine = line;
  }

  /** Scrolls the editor alone. CodeMirror's own way would also pull a phone's page away from the picture. */
  #reveal(position: number): void {
    const { top, bottom } = this.#view.lineBlockAt(position);
    const scroller = this.#view.scrollDOM;
    if (top < scroller.scrollTop || bottom + 16 > scroller.scrollTop + scroller.clientHeight)
      scroller.scrollTop = top - scroller.clientHeight / 2;
  }
}
