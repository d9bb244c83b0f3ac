import type { Attribute, Expression } from "../../expressions/expression.js";
import { isRandom, readsOnly, type Resolved, subqueriesIn } from "../../planner/logical/attributes.js";
import { allOf, conjuncts, idsOf, named, passThrough, project } from "../../planner/logical/build.js";
import type { Join } from "../../planner/logical/plan.js";
import type { Subquery } from "../../planner/logical/relation.js";
import { outputOf } from "../../planner/logical/tree.js";
import { isHarmless } from "../../planner/optimizer/effects.js";
import { equalityIn } from "../../planner/physical/join-keys.js";
import type { Expiry, JoinSide } from "../operators/join.js";
import { timeColumnIn } from "./event-times.js";
import { columnsText, expressionText } from "./signature.js";
import { lagOf, type Part, refuse, slotScan, type Stateful } from "./stream-plan.js";
import { boundsIn } from "./time-bounds.js";

/** The kinds of join that a table on the other side allows, for a stream on the left and on the right. */
const WITH_TABLE = [
  ["inner", "left", "semi", "anti", "mark", "single"],
  ["inner", "right"],
] as const;

export function checkJoinWithTable({ type }: Join<Subquery>, streamSide: 0 | 1): void {
  if ((WITH_TABLE[streamSide] as readonly string[]).includes(type)) return;
  refuse(
    `A ${type} join with the stream on the ${streamSide === 0 ? "left" : "right"} must know which rows of the table ` +
      "never match, and a stream has no end. Use an inner join, or one that keeps the rows of the stream.",
  );
}

/** `above` is the tests that the join's rows must pass later. They may bound the times of an inner join. */
export function planJoin(
  node: Join<Subquery>,
  parts: readonly [Part, Part],
  above: readonly Resolved[],
  timeZone: string,
): Stateful {
  const { type } = node;
  if (!["inner", "left", "right", "full", "semi"].includes(type)) {
    refuse(`Two streams can have an inner, outer or semi join, but not one of the kind "${type}".`);
  }
  if (node.condition && (subqueriesIn(node.condition).length > 0 || isRandom(node.condition))) {
    refuse(
      "The condition of a join of two streams cannot have a subquery or a random value. Make that a column first.",
    );
  }
  const later = type === "inner" ? above.filter((test) => subqueriesIn(test).length === 0) : [];
  // Neither list has a subquery, and `equalityIn` reads only the columns of the join's sides.
  const tests = [...conjuncts(node.condition), ...later.filter(isHarmless)] as Expression[];
  const equalities = tests.flatMap((test) => equalityIn(test, node as Join) ?? []);
  if (equalities.length === 0) refuse("A join of two streams needs a condition that equates a column of each.");
  const bounds = [...tests, ...later].flatMap((test) => boundsIn(test, timeZone));
  const keys = [equalities.map(({ left }) => left), equalities.map(({ right }) => right)] as const;

  const plans = parts.map(({ plan }, side) =>
    project<Subquery>(plan, [...keys[side]!.map((key) => named("key", key)), ...outputOf(plan).map(passThrough)]),
  );
  const sideOf = (side: 0 | 1): JoinSide => {
    const [columns, other] = [outputOf(plans[side]!), parts[1 - side]!];
    const position = ({ id }: Attribute): number => columns.findIndex((column) => column.id === id);
    // The other side's later rows are after the watermark only in the column by which its late rows are dropped.
    const otherTime = outputOf(other.plan)[timeColumnIn(outputOf(other.plan), other.times)?.column ?? -1];
    const isOtherTime = (value: Expression): boolean => value.kind === "attribute" && value.id === otherTime?.id;
    const expiries: Expiry[] = [
      ...equalities.flatMap(({ nullSafe }, column) =>
        !nullSafe && isOtherTime(keys[1 - side]![column]!) ? [{ column, offset: 0 }] : [],
      ),
      ...bounds.flatMap(({ earlier, later, offset }) =>
        isOtherTime(earlier) && position(later) >= 0 ? [{ column: position(later), offset }] : [],
      ),
    ];
    const isKept = type === "full" || type === (side === 0 ? "left" : "right");
    if (isKept && expiries.length === 0) {
      refuse(
        `A ${type} join of two streams must know when a row can no longer find a match. Call withWatermark on both, and ` +
          "equate their times or windows in the condition, or bound one time by the other plus an interval.",
      );
    }
    const own = tests.filter((test) => readsOnly(test, idsOf(columns)) && isHarmless(test));
    return {
      columns,
      test: allOf(own),
      timeColumn: timeColumnIn(columns, parts[side].times)?.column,
      expiries,
      isKept,
    };
  };
  const sides = [sideOf(0), sideOf(1)] as const;

  // A stored row may be given until it expires, so only a time by which rows expire is still an event time.
  const held = sides.flatMap(({ columns, expiries }, side) =>
    outputOf(parts[side]!.plan).flatMap(({ id }) => {
      const isOwn = ({ column }: Expiry): boolean => {
        const value = keys[side]![column] ?? columns[column]!;
        return value.kind === "attribute" && value.id === id;
      };
      const [time, offsets] = [parts[side]!.times.get(id), expiries.filter(isOwn).map(({ offset }) => offset)];
      const isDroppedBy = sides[side]!.timeColumn !== undefined && columns[sides[side]!.timeColumn!]!.id === id;
      return time && isDroppedBy && offsets.length > 0 ? [{ id, time, offset: Math.min(...offsets) }] : [];
    }),
  );
  const lag = lagOf(parts);
  const sideText = (side: 0 | 1): string =>
    `(${columnsText(outputOf(parts[side].plan))}) by (${keys[side].map((key) => expressionText(key, parts[side].plan)).join(", ")})` +
    sides[side].expiries.map(({ column, offset }) => ` until column ${column} + ${offset}`).join("");
  return {
    operator: {
      spec: {
        kind: "join",
        keys: keys[0].map(({ type }) => ({ type })),
        nullSafe: equalities.map(({ nullSafe }) => nullSafe),
        sides,
        condition: allOf(tests),
        isSemi: type === "semi",
      },
      signature: `${type} join of ${sideText(0)} with ${sideText(1)}`,
      inputs: plans,
      lag,
    },
    plan: (slot) => slotScan(slot, outputOf(node)),
    flow: "appends",
    times: new Map(held.map(({ id, time }) => [id, time])),
    lag: lag === undefined ? undefined : lag + Math.max(0, ...held.map(({ offset }) => offset)),
  };
}
