import { combineHashes } from "#lib/tables/columns/hashing";
import { CONSTANTS } from "./constants.js";

/** What any sort may be made of. `<T>` stands for that sort. */
const GENERIC = `coalesce(<T>, <T>); if(<boolean>, <T>, <T>); nullif(<T>, <T>); greatest(<T>, <T>); least(<T>, <T>);
  element_at(<T[]>, 1); try_element_at(<T[]>, <small>); array_max(<T[]>); named_struct('a', <T>).a; map(1, <T>)[1]`;

/** `<T[]>`: an array of some sort. */
const ARRAYS = `array(<T>); array(<T>, <T>); array(<T>, <T>, <T>); array(<T>, NULL, <T>)`;
const ARRAY_CALLS = `sort_array(<T[]>); array_sort(<T[]>); array_distinct(<T[]>); array_union(<T[]>, <T[]>); reverse(<T[]>);
  array_except(<T[]>, <T[]>); array_intersect(<T[]>, <T[]>); concat(<T[]>, <T[]>); array_append(<T[]>, <T>);
  array_remove(<T[]>, <T>); array_insert(<T[]>, <small>, <T>); slice(<T[]>, <small>, 2); array_compact(<T[]>);
  flatten(array(<T[]>, <T[]>)); array_repeat(<T>, 2); filter(<T[]>, x -> x <compare> <T>); map_keys(map(<T>, 1, <T>, 2))`;

/** The ways to make each sort of value from others. */
const CALLS: Readonly<Record<string, string>> = {
  int: `(<int> + <int>); (<int> - <int>); (<int> * <int>); (<int> % <int>); (<exact> div <exact>); pmod(<int>, <int>);
    abs(<int>); (- <int>); round(<int>, <scale>); bround(<int>, <scale>); floor(<double>); ceil(<double>);
    try_add(<int>, <int>); try_multiply(<int>, <int>); (<int> & <int>); shiftleft(<int>, <small>); bit_count(<int>);
    CAST(<number> AS <intType>); try_cast(<number> AS <intType>); try_cast(<numberText> AS <intType>);
    try_cast(<interval> AS <intType>); CAST(<timestamp> AS BIGINT); extract(<field> FROM <time>); datediff(<time>, <time>);
    extract(<unit> FROM <interval>); date_part('<unit>', <calendar>); timestampdiff(<unit>, <time>, <time>);
    unix_micros(<timestamp>); unix_seconds(<timestamp>); unix_timestamp(<time>); unix_date(<date>); weekday(<time>);
    (<duration> div <duration>); (<months> div <months>); hash(<any>); xxhash64(<any>); length(<string>);
    array_position(<T[]>, <T>); width_bucket(<number>, <number>, <number>, 5); hour(<time>)`,
  decimal: `(<decimal> + <exact>); (<exact> - <decimal>); (<decimal> * <exact>); (<decimal> / <exact>); (<exact> / <decimal>);
    (<decimal> % <exact>); pmod(<exact>, <decimal>); abs(<decimal>); (- <decimal>); round(<decimal>, <scale>);
    bround(<decimal>, <scale>); floor(<decimal>); ceil(<decimal>); floor(<exact>, <scale>); ceil(<exact>, <scale>);
    try_divide(<decimal>, <exact>); try_multiply(<decimal>, <decimal>); CAST(<exact> AS <decimalType>);
    try_cast(<number> AS <decimalType>); try_cast(<numberText> AS <decimalType>); try_cast(<interval> AS <decimalType>);
    try_cast(<timestamp> AS <decimalType>); extract(SECOND FROM <time>); coalesce(<decimal>, <int>);
    try_to_number(<numberText>, <template>)`,
  double: `(<double> + <number>); (<number> - <double>); (<double> * <number>); (<int> / <int>); (<number> / <double>);
    (<double> % <number>); pmod(<double>, <number>); round(<double>, <scale>); bround(<double>, <scale>); abs(<double>);
    (- <double>); rint(<number>); signum(<number>); signum(<interval>); sqrt(<number>); nanvl(<double>, <number>);
    CAST(<number> AS <doubleType>); try_cast(<numberText> AS <doubleType>); CAST(<timestamp> AS DOUBLE);
    months_between(<time>, <time>); (<duration> / <duration>); (<months> / <months>); (<numberText> + <number>)`,
  boolean: `(<T> <compare> <T>); (<number> <compare> <number>); (<time> <compare> <time>); (<T> IN (<T>, <T>));
    (<number> IN (<number>, <number>)); (<T> BETWEEN <T> AND <T>); (<timeText> <compare> <time>); (<T[]> <compare> <T[]>);
    (<numberText> <compare> <number>); (struct(<T>, <int>) <compare> struct(<T>, <int>)); array_contains(<T[]>, <T>);
    arrays_overlap(<T[]>, <T[]>); try_cast(<string> AS BOOLEAN); CAST(<number> AS BOOLEAN); (<any> IS NULL);
    (<calendar> <compare> <calendar>); exists(<T[]>, x -> x <compare> <T>)`,
  string: `CAST(<any> AS STRING); date_format(<time>, <pattern>); from_unixtime(<small> * 100000000L, <pattern>);
    concat(<string>, <scalar>); concat_ws('-', <scalar>, <string[]>); to_json(struct(<any> AS a)); to_json(<T[]>);
    to_json(map(<scalar>, <any>)); to_csv(struct(<scalar>, <scalar>)); array_join(<T[]>, '|', '?'); upper(<string>);
    substring(<string>, <small>, <small>); lpad(<string>, <small>, <string>); format_number(<number>, <small>);
    to_char(<exact>, <template>); hex(<int>); initcap(<string>); (<timeText> + <duration>); (<timeText> - <calendar>)`,
  date: `(<date> + <small>); (<date> + <months>); (<date> - <months>); (<date> + <calendar>); (<date> - <calendar>);
    date_add(<time>, <small>); date_sub(<date>, <small>); add_months(<time>, <small>); last_day(<time>);
    next_day(<time>, 'Tue'); trunc(<time>, '<unit>'); CAST(<time> AS DATE); try_cast(<timeText> AS DATE);
    make_date(2024, <small>, <small>); to_date(date_format(<time>, <pattern>), <pattern=>)`,
  timestamp: `(<timestamp> + <interval>); (<timestamp> - <interval>); (<interval> + <timestamp>); (<date> + <duration>);
    (<timestamp> + <calendar>); (<timestamp> - <calendar>); (<calendar> + <timestamp>); try_add(<time>, <interval>);
    date_trunc('<unit>', <time>); timestampadd(<unit>, <small>, <time>); from_utc_timestamp(<time>, <zone>);
    to_utc_timestamp(<time>, <zone>); CAST(<time> AS TIMESTAMP); try_cast(<timeText> AS TIMESTAMP);
    try_cast(<number> AS TIMESTAMP); timestamp_seconds(<number>); timestamp_millis(<int>); timestamp_micros(<int>);
    try_to_timestamp(date_format(<time>, <pattern>), <pattern=>); try_to_timestamp(<timeText>, <pattern>);
    try_make_timestamp(2024, 3, 10, <small>, 30, <exact>, <zone>); coalesce(<timestamp>, <time>)`,
  ntz: `(<ntz> + <interval>); (<ntz> - <interval>); (<ntz> + <calendar>); CAST(<time> AS TIMESTAMP_NTZ);
    try_cast(<timeText> AS TIMESTAMP_NTZ); convert_timezone(<zone>, <zone>, <time>); convert_timezone(<zone>, <ntz>);
    timestampadd(<unit>, <small>, <ntz>); to_timestamp_ntz(<time>); try_make_timestamp_ntz(2024, 2, 29, 23, 59, <exact>)`,
  months: `(<months> + <months>); (<months> - <months>); (<months> * <number>); (<months> / <number>); (- <months>);
    abs(<months>); CAST(<months> AS <monthsType>); try_cast(<exact> AS <monthsType>); make_ym_interval(<small>, <int>);
    CAST(<intervalText> AS <monthsType>); try_divide(<months>, <number>)`,
  duration: `(<duration> + <duration>); (<duration> - <duration>); (<number> * <duration>); (<duration> / <number>);
    (- <duration>); abs(<duration>); (<time> - <time>); CAST(<duration> AS <durationType>); (<timeText> - <time>);
    try_cast(<exact> AS <durationType>); CAST(<intervalText> AS <durationType>); try_multiply(<duration>, <number>);
    make_dt_interval(<small>, <int>, <small>, <decimal>)`,
  calendar: `(<calendar> + <calendar>); (<calendar> - <calendar>); (- <calendar>); (<calendar> * <number>);
    (<calendar> / <number>); CAST(<intervalText> AS INTERVAL); try_make_interval(<int>, <small>, <int>, <small>, <int>);
    make_interval(<small>, <small>, <small>, <small>, <small>, <int>, <decimal>)`,
  nested: `<T[]>; <T[]>; <T[]>; array(<number>, <number>); array(<time>, <time>); array(<scalar>, <scalar>);
    named_struct('a', <any>, 'b', <any>); map(<T>, <any>); map_concat(map(<T>, <int>), map(<T>, <decimal>));
    map_from_arrays(<T[]>, <int[]>); map_entries(map(<T>, <any>)); arrays_zip(<T[]>, <int[]>); try_cast(<T[]> AS ARRAY<<type>>);
    CAST(struct(<scalar>) AS STRUCT<z: <type>>); try_cast(map('k', <scalar>) AS MAP<STRING, <type>>);
    zip_with(<int[]>, <decimal[]>, (x, y) -> x * y); transform(<time[]>, x -> x + <interval>);
    sequence(<small>, <small>); sequence(TIMESTAMP<clock>, TIMESTAMP<clock=> + INTERVAL 3 DAYS, INTERVAL 23 HOURS);
    sequence(DATE'2024-01-31', DATE'2024-06-30', make_interval(0, 1, 0, <small>));
    sequence(TIMESTAMP<clock>, TIMESTAMP<clock=> + INTERVAL 3 MONTHS, make_interval(0, 1, 0, <small>, <small>));
    from_json(to_json(struct(<scalar> AS a)), 'a <type>'); from_csv(CAST(<scalar> AS STRING), 'a <type>')`,
  variant: `parse_json(<json>); try_parse_json(to_json(struct(<any> AS a))); to_variant_object(named_struct('b', <any>, 'a', <T[]>));
    CAST(<scalar> AS VARIANT); variant_get(parse_json(<json>), <path>)`,
  cast: `CAST(<scalar> AS <type>); try_cast(<scalar> AS <type>); try_cast(<variant> AS <type>); to_json(<variant>);
    try_variant_get(<variant>, <path>, '<type>'); try_cast(<variant> AS ARRAY<<type>>); schema_of_variant(<variant>);
    get_json_object(<json>, <path>); from_json(<json>, 'a <type>'); to_xml(struct(<time> AS a, <string[]> AS b, <number> AS _c))`,
};

const ELEMENTS = ["int", "decimal", "double", "string", "date", "timestamp", "ntz", "months", "duration", "boolean"];

/** Sorts that stand for one of several others. */
const UNIONS: Readonly<Record<string, readonly string[]>> = {
  exact: ["int", "decimal"],
  number: ["int", "decimal", "double"],
  time: ["date", "timestamp", "ntz"],
  interval: ["months", "duration"],
  scalar: [...ELEMENTS, "calendar"],
  any: [...ELEMENTS, "calendar", "nested", "nested"],
};

/** Gives expressions of SQL, one a call. The same seed gives the same ones. */
export function expressionsFrom(seed: number): () => string {
  let draws = 0;
  const below = (limit: number): number => (combineHashes(seed, draws++) >>> 0) % limit;
  const oneOf = (choices: readonly string[]): string => choices[below(choices.length)]!;
  const oneIn = (list: string): string => oneOf(list.split(/;\s+/));

  /** Fills in each `<sort>`. All the `<T>` are of one sort, and `<sort=>` repeats the last of its sort. */
  function fill(template: string, depth: number, element = oneOf(ELEMENTS)): string {
    const last = new Map<string, string>();
    return template.replace(/<(T|[a-z]\w+)(\[\]|=)?>/g, (_, name: string, mark?: string) => {
      const sort = name === "T" ? element : name;
      if (mark === "[]") return fill(oneIn(depth > 0 && below(2) ? ARRAY_CALLS : ARRAYS), depth - 1, sort);
      if (mark !== "=") last.set(sort, make(sort, below(2) ? depth : depth - 1));
      return last.get(sort)!;
    });
  }

  function make(sort: string, depth: number): string {
    if (sort in UNIONS) return make(oneOf(UNIONS[sort]!), depth);
    if (sort in CONSTANTS && (depth <= 0 || !(sort in CALLS))) return fill(oneIn(CONSTANTS[sort]!), 0);
    if (sort in CONSTANTS && below(8) === 0) return fill(oneIn(GENERIC), depth - 1, sort);
    return fill(oneIn(CALLS[sort]!), depth - 1);
  }

  return () => make(oneOf([...Object.keys(CALLS), "nested", "timestamp", "decimal", "cast"]), 1 + below(3));
}
