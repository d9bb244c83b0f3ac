/** Wires the page together. */
import { lessonHash, parseAddress } from "./address.js";
import { wirePlayback } from "./controls.js";
import { DataFiles } from "./data-files.js";
import { byId } from "./dom.js";
import { draftAt, keepDraft } from "./drafts.js";
import { Editor } from "./editor.js";
import { LessonPanel } from "./lesson-panel.js";
import { RunView } from "./run-view.js";
import { type Landing, Run } from "./run.js";
import { programReading, WELCOME } from "./samples.js";
import { wireToolbar } from "./toolbar.js";

/** The program as it came, and the name under which changes to it are kept. */
let opened = { program: "", key: "" };
let notice = "";
let isDrawDue = false;

const run = new Run(drawSoon);
const view = new RunView(run);
const panel = new LessonPanel(() => start("end"));
const editor = new Editor(byId("editor"), () => {
  keepDraft(opened.key, editor.text === opened.program ? undefined : editor.text);
  tell("");
});
const files = new DataFiles({
  refused: tell,
  added(name) {
    const isUntouched = editor.text === opened.program && opened.program === WELCOME;
    if (isUntouched) editor.replace(programReading(name));
    tell(
      isUntouched
        ? `This program reads ${name}.`
        : `Read it with session.read.csv(${JSON.stringify(name)}), or with textFile.`,
    );
  },
});

function tell(text: string): void {
  notice = text;
  drawSoon();
}

function drawSoon(): void {
  if (isDrawDue) return;
  isDrawDue = true;
  requestAnimationFrame(() => {
    isDrawDue = false;
    const isStale = run.program !== undefined && run.program !== editor.text;
    const step = isStale ? undefined : run.player.step;
    byId("notice").textContent = notice;
    byId("run-view").classList.toggle("stale", isStale);
    byId("stop").hidden = !run.isBusy;
    byId("reset").hidden = editor.text === opened.program;
    editor.mark(step?.line, step?.calls ?? {});
    view.draw();
  });
}

function start(landing: Landing): void {
  notice = "";
  run.start(editor.text, files.all, landing, () => landing === "end" && panel.judge(run.player.steps));
}

function open(): void {
  const address = parseAddress(location.hash);
  if (address.kind === "lesson")
    opened = { program: address.lesson[address.part].program, key: lessonHash(address.lesson, address.part) };
  else
    opened =
      address.kind === "shared" ? { program: address.program, key: location.hash } : { program: WELCOME, key: "" };
  const draft = draftAt(opened.key);
  editor.open(draft ?? opened.program);
  panel.open(address);
  run.clear();
  // Only the playground's own examples start by themselves. An exercise waits for its prediction.
  const isOurs = address.kind === "own" || (address.kind === "lesson" && address.part === "example");
  if (isOurs && draft === undefined) start("firstAction");
  tell((address.kind === "own" && address.problem) || "");
}

wirePlayback(run.player);
wireToolbar(() => editor.text);
byId("step-through").addEventListener("click", () => start("firstAction"));
byId("run").addEventListener("click", () => start("end"));
byId("stop").addEventListener("click", () => run.stop());
byId("reset").addEventListener("click", () => editor.replace(opened.program));
addEventListener("keydown", ({ key, ctrlKey, metaKey, shiftKey }) => {
  if (key === "Escape") {
    run.stop();
    view.choose(undefined);
  } else if (key === "Enter" && (ctrlKey || metaKey)) {
    start(shiftKey ? "end" : "firstAction");
    byId("picture").focus();
  }
});
addEventListener("hashchange", open);
open();
