import type { CallSyntax, Syntax } from "../../planner/syntax/tree.js";
import { parseArguments } from "./arguments.js";
import { parseDataType } from "./data-type.js";
import { callOf, stringOf } from "./nodes.js";
import type { Parser } from "./parser.js";
import { parseNamed, parseSortKeys } from "./select-items.js";
import { parseWindow } from "./windows.js";

/** `name(arguments)`, with the clauses that may follow an aggregate or a window function. */
export function parseCall(parser: Parser): Syntax {
  const { key, text: name } = parser.next();
  const special = SPECIAL_FORMS.get(key);
  if (special) return parser.parenthesized(() => special(parser, name));

  let call: CallSyntax = parser.parenthesized(() => {
    const distinct = /^[,).]$/.test(parser.peek(1).key) ? false : parser.acceptOneOf("DISTINCT", "ALL") === "DISTINCT";
    const args = parseArguments(parser, name);
    return { kind: "call", name, args, distinct, ...parseNullTreatment(parser) };
  });
  if (parser.accept("WITHIN", "GROUP")) {
    call = { ...call, withinGroup: parser.parenthesized(() => (parser.expect("ORDER", "BY"), parseSortKeys(parser))) };
  }
  if (parser.at("FILTER", "(") && parser.accept("FILTER")) {
    call = { ...call, filter: parser.parenthesized(() => (parser.expect("WHERE"), parser.expression())) };
  }
  call = { ...call, ...parseNullTreatment(parser) };
  return parser.accept("OVER") ? { ...call, over: parseWindow(parser) } : call;
}

function parseNullTreatment(parser: Parser): { ignoreNulls?: boolean } {
  if (parser.accept("IGNORE", "NULLS")) return { ignoreNulls: true };
  return parser.accept("RESPECT", "NULLS") ? { ignoreNulls: false } : {};
}

type Form = (parser: Parser, name: string) => Syntax;

const parseCast: Form = (parser, name) => {
  const child = parser.expression();
  parser.expect("AS");
  return { kind: "cast", child, type: parseDataType(parser), lenient: name.toUpperCase() === "TRY_CAST" };
};

/** Arguments that either commas or these keywords separate, as in `substring(s FROM 2 FOR 3)`. */
const separatedBy =
  (...keywords: string[]): Form =>
  (parser, name) => {
    const args = [keywords[0] === "IN" ? parser.value() : parser.expression()];
    for (const keyword of keywords) if (parser.accept(keyword)) args.push(parser.expression());
    if (args.length === 1) while (parser.accept(",")) args.push(parser.expression());
    return callOf(name, args);
  };

const parseExtract: Form = (parser, name) => {
  if (parser.peek(1).key !== "FROM")
    return callOf(
      name,
      parser.list(() => parser.expression()),
    );
  const field = stringOf(parser.next().text);
  parser.next();
  return callOf(name, [field, parser.expression()]);
};

const TRIMS = { BOTH: "trim", LEADING: "ltrim", TRAILING: "rtrim" } as const;

const parseTrim: Form = (parser) => {
  const side = /^[,)]$/.test(parser.peek(1).key) ? undefined : parser.acceptOneOf("BOTH", "LEADING", "TRAILING");
  const args = parser.at("FROM") ? [] : parser.list(() => parser.expression());
  if (side || parser.at("FROM")) {
    parser.expect("FROM");
    args.push(parser.expression());
  }
  return callOf(TRIMS[side ?? "BOTH"], args);
};

const TIME_UNIT = /^(YEAR|QUARTER|MONTH|WEEK|DAY|DAYOFYEAR|HOUR|MINUTE|SECOND|MILLISECOND|MICROSECOND)$/;

/** `dateadd(HOUR, 1, t)` is `timestampadd`, while with two arguments it is the function of that name. */
const withUnit =
  (timestampFunction: string): Form =>
  (parser, name) => {
    const [first, ...rest] = parser.list(() => parser.expression());
    const unit = first!.kind === "name" && rest.length === 2 ? first!.parts.join(".").toUpperCase() : "";
    return TIME_UNIT.test(unit)
      ? callOf(timestampFunction, [stringOf(unit), ...rest])
      : callOf(name, [first!, ...rest]);
  };

const SPECIAL_FORMS = new Map<string, Form>([
  ["CAST", parseCast],
  ["TRY_CAST", parseCast],
  ["EXTRACT", parseExtract],
  ["TRIM", parseTrim],
  ["SUBSTRING", separatedBy("FROM", "FOR")],
  ["SUBSTR", separatedBy("FROM", "FOR")],
  ["OVERLAY", separatedBy("PLACING", "FROM", "FOR")],
  ["POSITION", separatedBy("IN")],
  ["STRUCT", (parser) => callOf("struct", parser.at(")") ? [] : parser.list(() => parseNamed(parser)))],
  ...["TIMESTAMPADD", "DATEADD", "DATE_ADD"].map((key) => [key, withUnit("timestampadd")] as const),
  ...["TIMESTAMPDIFF", "DATEDIFF", "DATE_DIFF", "TIMEDIFF"].map((key) => [key, withUnit("timestampdiff")] as const),
]);
