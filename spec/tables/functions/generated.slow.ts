import { expect, it } from "vitest";
import { ownSession } from "../../support/backends.js";
import { agree, linealAnswer, type Question, sparkAnswers } from "./generated/compare.js";
import { expressionsFrom } from "./generated/grammar.js";

// For a longer search: LINEAL_EXPRESSIONS=20000 LINEAL_SEED=7 npm run test:slow -- functions/generated --testTimeout 0
const COUNT = Number(process.env["LINEAL_EXPRESSIONS"] ?? 600);
const SEED = Number(process.env["LINEAL_SEED"] ?? 1);

const ZONES = [
  "UTC",
  "America/Los_Angeles",
  "Europe/Paris",
  "Australia/Lord_Howe",
  "America/Sao_Paulo",
  "Asia/Kolkata",
];

it("gives generated expressions the types and values that real Spark does", async () => {
  const next = expressionsFrom(SEED);
  const questions: Question[] = Array.from({ length: COUNT }, (_, i) => ({
    zone: ZONES[i % ZONES.length]!,
    expression: next(),
  }));
  const answers = await sparkAnswers(questions);
  const session = ownSession("inline");
  const differences: string[] = [];
  for (const [i, { zone, expression }] of questions.entries()) {
    session.conf.set("sql.session.timeZone", zone);
    // The optimizer works a constant out by itself. Without it, generated code does.
    for (const isOptimized of [true, false]) {
      session.conf.set("sql.optimizer.enabled", isOptimized);
      const ours = await linealAnswer(session, expression);
      if (!agree(ours, answers[i]!, expression))
        differences.push(JSON.stringify({ expression, zone, isOptimized, ours, spark: answers[i] }));
    }
  }
  expect(differences).toEqual([]);
  expect(answers.filter(({ text }) => text !== undefined).length).toBeGreaterThan(COUNT / 2);
});
