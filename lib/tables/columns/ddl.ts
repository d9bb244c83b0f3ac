import { ParseError } from "../../base/errors/lineal-error.js";
import { didYouMean } from "../../base/errors/suggestion.js";
import type { DataType, DayTimeUnit, Field, Schema, YearMonthUnit } from "./data-type.js";
import { MAX_TYPE_DEPTH, typeTooDeep } from "./nesting.js";
import * as types from "./types.js";

const ATOMIC_TYPES = new Map<string, DataType>([
  ["void", types.NULL],
  ["boolean", types.BOOLEAN],
  ["tinyint", types.BYTE],
  ["byte", types.BYTE],
  ["smallint", types.SHORT],
  ["short", types.SHORT],
  ["int", types.INT],
  ["integer", types.INT],
  ["bigint", types.LONG],
  ["long", types.LONG],
  ["float", types.FLOAT],
  ["real", types.FLOAT],
  ["double", types.DOUBLE],
  ["string", types.STRING],
  ["binary", types.BINARY],
  ["date", types.DATE],
  ["timestamp", types.TIMESTAMP],
  ["timestamp_ltz", types.TIMESTAMP],
  ["timestamp_ntz", types.TIMESTAMP_NTZ],
  ["variant", types.VARIANT],
]);
const YEAR_MONTH_UNITS: readonly YearMonthUnit[] = ["year", "month"];
const DAY_TIME_UNITS: readonly DayTimeUnit[] = ["day", "hour", "minute", "second"];
const TOKEN = /`(?:[^`]|``)*`|'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"|[\p{L}\p{N}_]+|\S/gu;

/** The type that a single word names, in any case and by any of Spark's synonyms. */
export const atomicTypeNamed = (name: string): DataType | undefined => ATOMIC_TYPES.get(name.toLowerCase());

/** Reads a type such as `decimal(10, 2)` or `array<struct<a: int>>`, or throws a ParseError. */
export function parseType(text: string): DataType {
  const parser = new DdlParser(text);
  return parser.whole(parser.type());
}

/** Reads a schema such as `id BIGINT NOT NULL, name STRING` or `struct<id: bigint>`, or throws a ParseError. */
export function parseSchema(text: string): Schema {
  const type = /^\s*struct\s*</i.test(text) ? parseType(text) : undefined;
  if (type?.kind === "struct") return type.fields;
  const parser = new DdlParser(text);
  return parser.whole(parser.fields());
}

class DdlParser {
  private readonly tokens: readonly RegExpExecArray[];
  private position = 0;
  private depth = 0;

  constructor(private readonly text: string) {
    this.tokens = [...text.matchAll(TOKEN)];
  }

  whole<T>(result: T): T {
    return this.position < this.tokens.length ? this.fail("the end") : result;
  }

  fields(): Field[] {
    const fields = [this.field()];
    while (this.accept(",")) fields.push(this.field());
    return fields;
  }

  type(): DataType {
    if (this.accept("array")) return this.angled(() => types.arrayType(this.type()));
    if (this.accept("map")) return this.angled(() => this.mapEntry());
    if (this.accept("struct")) return this.angled(() => types.structType(this.peek() === ">" ? [] : this.fields()));
    if (this.accept("interval")) return this.interval();
    if (this.accept("decimal", "dec", "numeric")) return this.decimal();
    if (this.accept("varchar", "char", "character")) return this.sizedString();
    const type = ATOMIC_TYPES.get(this.peek());
    if (!type) return this.fail("a type", didYouMean(this.peek(), [...ATOMIC_TYPES.keys(), "decimal"]));
    this.position++;
    return type;
  }

  private field(): Field {
    const name = this.take(/^(`.*`$|[\p{L}\p{N}_])/su, "a column name", " Put unusual names in `backquotes`.");
    this.accept(":");
    const type = this.type();
    const required = this.accept("not");
    if (required) this.expect("null");
    if (this.accept("comment")) this.take(/^['"]./s, "a comment in quotes");
    return types.field(name.startsWith("`") ? name.slice(1, -1).replaceAll("``", "`") : name, type, !required);
  }

  private mapEntry(): DataType {
    const key = this.type();
    this.expect(",");
    return types.mapType(key, this.type());
  }

  private decimal(): DataType {
    if (!this.accept("(")) return types.decimalType(10, 0);
    const precision = this.number();
    const scale = this.accept(",") ? this.number() : 0;
    this.expect(")");
    return types.decimalType(precision, scale);
  }

  private sizedString(): DataType {
    if (this.accept("(")) {
      this.number();
      this.expect(")");
    }
    return types.STRING;
  }

  private interval(): DataType {
    if (!/^(?!not$|comment$)\w/.test(this.peek())) return types.CALENDAR_INTERVAL;
    return YEAR_MONTH_UNITS.some((unit) => unit === this.peek())
      ? types.yearMonthInterval(...this.unitRange(YEAR_MONTH_UNITS))
      : types.dayTimeInterval(...this.unitRange(DAY_TIME_UNITS));
  }

  private unitRange<U extends string>(units: readonly U[]): [U, U] {
    const from = units.find((unit) => this.accept(unit)) ?? this.fail("a unit, such as DAY");
    if (!this.accept("to")) return [from, from];
    const smaller = units.slice(units.indexOf(from) + 1);
    return [from, smaller.find((unit) => this.accept(unit)) ?? this.fail(`a unit smaller than ${from}`)];
  }

  private angled(inside: () => DataType): DataType {
    this.expect("<");
    if (++this.depth > MAX_TYPE_DEPTH) throw typeTooDeep();
    const type = inside();
    this.depth--;
    this.expect(">");
    return type;
  }

  private number(): number {
    return Number(this.take(/^\d+$/, "a number"));
  }

  private peek(): string {
    return this.tokens[this.position]?.[0].toLowerCase() ?? "";
  }

  private take(shape: RegExp, expected: string, advice = ""): string {
    return shape.test(this.peek()) ? this.tokens[this.position++]![0] : this.fail(expected, advice);
  }

  private accept(...words: string[]): boolean {
    const found = words.includes(this.peek());
    if (found) this.position++;
    return found;
  }

  private expect(word: string): void {
    if (!this.accept(word)) this.fail(`"${word}"`);
  }

  private fail(expected: string, advice = ""): never {
    const token = this.tokens[this.position];
    const found = token ? `"${token[0]}" at position ${token.index + 1}` : "the end";
    throw new ParseError("INVALID_DATA_TYPE", `Expected ${expected} but found ${found} of "${this.text}".${advice}`);
  }
}
