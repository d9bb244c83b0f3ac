/** A lesson's questions. The answers are stored nowhere: they are read off the run, of whatever is in the editor. */
import type { Question, Step } from "../protocol.js";
import { element } from "./dom.js";
import { totalOf } from "./run-view.js";

/** So `[4, 3]` equals `4 3`, and `10,000` equals `10000`. */
const gist = (text: string): string =>
  (
    text
      .toLowerCase()
      .replace(/(?<=\d)[,_](?=\d{3}(?!\d))/g, "")
      .match(/-?[\p{L}\d]+(?:\.\d+)?/gu) ?? []
  ).join(" ");

function answerTo({ pattern }: Question, steps: readonly Step[]): string | undefined {
  if (pattern === undefined)
    return steps.some(({ kind }) => kind === "failed" || kind === "cutShort")
      ? undefined
      : String(totalOf(steps.at(-1)?.calls));
  const output = steps.map((step) => (step.kind === "printed" && !step.isWarning ? step.text : "")).join("");
  return new RegExp(pattern, "m").exec(output)?.[1];
}

export class Predictions {
  readonly form: HTMLElement;
  readonly #asked: { question: Question; input: HTMLInputElement; verdict: HTMLElement }[];

  constructor(questions: readonly Question[], check: () => void) {
    this.#asked = questions.map((question) => ({
      question,
      input: element("input", { autocomplete: "off", size: 9 }),
      verdict: element("span", { class: "verdict", role: "status" }),
    }));
    const items = this.#asked.map(({ question, input, verdict }) => {
      input.addEventListener("input", () => verdict.replaceChildren());
      const text = Object.assign(element("span", {}), { innerHTML: question.text });
      return element("li", {}, element("label", {}, text, input), verdict);
    });
    this.form = element(
      "form",
      {},
      element("ol", {}, ...items),
      element("button", { class: "primary" }, "Run and check"),
    );
    this.form.addEventListener("submit", (event) => (event.preventDefault(), check()));
  }

  /** Judges the questions that have been answered, and says whether that is all of them. */
  judge(steps: readonly Step[]): boolean {
    for (const { question, input, verdict } of this.#asked) {
      const answer = answerTo(question, steps);
      const isRight = answer !== undefined && gist(input.value) === gist(answer);
      verdict.className = `verdict ${isRight ? "right" : "wrong"}`;
      if (input.value.trim() === "") verdict.textContent = "No prediction yet.";
      else if (answer === undefined) verdict.textContent = "This run does not give an answer.";
      else verdict.textContent = isRight ? "✓ Right." : `✕ Not this time: the run gave ${answer}.`;
    }
    return this.#asked.every(({ input }) => input.value.trim() !== "");
  }
}
