/** The list of lessons, and the text of the one that is open. A lesson's HTML comes from the build, never from a link. */
import type { Lesson, Step } from "../protocol.js";
import { type Address, lessonHash } from "./address.js";
import { cargo } from "./cargo.js";
import { byId, type Child, element, inputById, redraw } from "./dom.js";
import { Predictions } from "./predictions.js";

const prose = (html: string): HTMLElement => Object.assign(element("div", {}), { innerHTML: html });
const onward = (href: string, text: string): HTMLElement => element("p", {}, element("a", { href }, `${text} →`));

export class LessonPanel {
  #exercise: { readonly predictions: Predictions; readonly explanation: HTMLElement } | undefined;

  /** `check` runs the program, after which `judge` is called. */
  constructor(private readonly check: () => void) {
    const options = cargo.lessons.map((lesson) =>
      element("option", { value: lessonHash(lesson) }, `${lesson.number}. ${lesson.title}`),
    );
    const list = inputById("lessons");
    list.append(
      element("option", { value: "#" }, "Your own program"),
      element("option", { value: "shared", hidden: true }, "A shared program"),
      ...options,
    );
    list.addEventListener("change", () => (location.hash = list.value));
  }

  open(address: Address): void {
    this.#exercise = undefined;
    const [choice, title, ...text] = this.#contents(address);
    inputById("lessons").value = choice;
    byId("lesson-title").textContent = title;
    document.title = `${title} · Lineal playground`;
    redraw(byId("lesson-text"), ...text);
    byId("lesson-text").scrollTop = 0;
    byId("lesson").classList.toggle("asking", this.#exercise !== undefined);
    const tab = (lesson: Lesson, part: string, name: string): HTMLElement =>
      element(
        "a",
        {
          href: lessonHash(lesson, part),
          "data-key": part,
          "aria-current": address.kind === "lesson" && address.part === part && "page",
        },
        name,
      );
    redraw(
      byId("parts"),
      ...(address.kind === "lesson"
        ? [tab(address.lesson, "example", "Example"), tab(address.lesson, "exercise", "Exercise")]
        : []),
    );
  }

  judge(steps: readonly Step[]): void {
    if (this.#exercise?.predictions.judge(steps)) this.#exercise.explanation.hidden = false;
  }

  #contents(address: Address): [choice: string, title: string, ...text: Child[]] {
    if (address.kind === "shared")
      return [
        "shared",
        "A shared program",
        element(
          "p",
          {},
          "Someone has sent you this program. It will not run until you ask it to. Even then it cannot reach this page, or the network.",
        ),
      ];
    if (address.kind === "own") {
      const text =
        "Lineal runs here in your browser. Step through the program to follow each record. At the end, destroy a partition and run the action again. ";
      return [
        "#",
        "Your own program",
        element("p", {}, text, element("a", { href: lessonHash(cargo.lessons[0]!) }, "Or start the tutorial →")),
      ];
    }
    const { lesson, part } = address;
    const [choice, title, { before, after }] = [lessonHash(lesson), `${lesson.number}. ${lesson.title}`, lesson[part]];
    if (part === "example")
      return [
        choice,
        title,
        prose(before),
        element("h2", {}, "What the run shows"),
        prose(after),
        onward(lessonHash(lesson, "exercise"), "On to the exercise"),
      ];

    const next = cargo.lessons[cargo.lessons.indexOf(lesson) + 1];
    const predictions = new Predictions(lesson.questions, this.check);
    const explanation = element(
      "div",
      { id: "explanation", hidden: true },
      prose(after),
      next && onward(lessonHash(next), `Next: ${next.title}`),
    );
    this.#exercise = { predictions, explanation };
    return [choice, `${title}: predict, then run`, prose(before), predictions.form, explanation];
  }
}
