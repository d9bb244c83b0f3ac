/** Reads the tutorial's pages. docs/tutorial/README.md describes their form. */
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { transform } from "sucrase";
import type { Lesson, LessonPart, Question } from "../protocol.js";

const PAGE = /^(\d+)-.*(?=\.md$)/;
const EXERCISE = "\n## Predict, then run\n";
const PROGRAM = /^```ts\n(.*?)^```\n/ms;
const QUESTION = /^\d+\. ((?:.|\n {3})+?)\s*<!-- (?:calls|prints (.+)) -->\n/gm;

/** What the playground shows in its own way: the output, the pictures, the folded answer, and the way to the next page. */
const FOR_DOCS_ONLY = [
  /^Output:\s*```text\n.*?^```\n/gms,
  /^(\|.*\n)*\|.*!\[.*\n/gm,
  /^!\[.*\n/gm,
  /^<\/?(details|summary).*\n/gm,
  /^Next: .*\n/gm,
];
const SAVES_A_PICTURE = /^(import \{ writeFileSync \} from "node:fs"|writeFileSync\("[\w-]+\.svg", .*\));\n/gm;

export async function readTutorial(folder: string): Promise<Lesson[]> {
  const pages = readdirSync(folder).filter((file) => PAGE.test(file));
  const lessons = await Promise.all(pages.map((file) => parseLesson(file, readFileSync(join(folder, file), "utf8"))));
  return lessons.sort((a, b) => a.number - b.number);
}

export async function parseLesson(file: string, markdown: string): Promise<Lesson> {
  const { marked } = await import("marked");
  const lacks = (what: string): never => {
    throw new Error(`The lesson ${file} needs ${what}. See "Writing a lesson" in docs/tutorial/README.md.`);
  };
  const html = (text: string): string =>
    marked.parse(withLinks(FOR_DOCS_ONLY.reduce((rest, part) => rest.replace(part, ""), text)), { async: false });

  const partOf = (text: string): LessonPart => {
    const found = PROGRAM.exec(text) ?? lacks("a ts block in each of its two parts");
    const program = found[1]!.replace(SAVES_A_PICTURE, "").replace(/\n+$/, "\n");
    const javascript = transform(program, { transforms: ["typescript"], disableESTransforms: true }).code;
    return {
      before: html(text.slice(0, found.index)),
      after: html(text.slice(found.index + found[0].length)),
      program,
      javascript,
    };
  };

  const [name, number] = PAGE.exec(file)!;
  const text = markdown.replaceAll("\r\n", "\n");
  const [heading, title] =
    new RegExp(String.raw`^# ${number}\. (.+)\n`).exec(text) ?? lacks(`the heading "# ${number}. Title"`);
  const [example, exercise = lacks(`the heading "${EXERCISE.trim()}"`)] = text.slice(heading.length).split(EXERCISE);
  const questions = Array.from(exercise.matchAll(QUESTION), ([, asked, pattern]): Question => {
    return { text: marked.parseInline(asked!, { async: false }), pattern };
  });
  if (questions.length === 0) lacks("a numbered question that ends with <!-- calls --> or <!-- prints PATTERN -->");
  return {
    name,
    number: Number(number),
    title: title!,
    example: partOf(example!),
    exercise: partOf(exercise.replace(QUESTION, "")),
    questions,
  };
}

/** A link to a lesson stays in the playground. The rest of the manual is not there, so any other link becomes its text. */
const withLinks = (markdown: string): string =>
  markdown.replace(/\[([^\][]+)\]\(([^)\s]+)\)/g, (_, text: string, target: string) => {
    const lesson = PAGE.exec(target)?.[0];
    return lesson ? `[${text}](#lesson=${lesson})` : text;
  });
