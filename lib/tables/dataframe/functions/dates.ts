import { sqlFunction } from "./sql-function.js";

/** The date on which the query started. */
export const current_date = sqlFunction("current_date", [], "date", "never");
/** The same as `current_date`. */
export const curdate = sqlFunction("curdate", [], "date", "never");
/** The moment at which the query started. */
export const current_timestamp = sqlFunction("current_timestamp", [], "date", "never");
/** The same as `current_timestamp`. */
export const now = sqlFunction("now", [], "date", "never");
/** The wall-clock time at which the query started. */
export const localtimestamp = sqlFunction("localtimestamp", [], "date", "never");
/** The session's time zone. */
export const current_timezone = sqlFunction("current_timezone", [], "string", "never");
/** A string as a date, by a pattern or as a cast reads it. */
export const to_date = sqlFunction("to_date", ["any", "value?"], "date");
/** A string as a timestamp, by a pattern or as a cast reads it. */
export const to_timestamp = sqlFunction("to_timestamp", ["any", "value?"], "date");
/** The same as `to_timestamp`. */
export const to_timestamp_ltz = sqlFunction("to_timestamp_ltz", ["any", "value?"], "date");
/** A string as a timestamp with no zone, by a pattern or as a cast reads it. */
export const to_timestamp_ntz = sqlFunction("to_timestamp_ntz", ["any", "value?"], "date");
/** Like `to_date`, but null where that fails. */
export const try_to_date = sqlFunction("try_to_date", ["any", "value?"], "date", "possible");
/** Like `to_timestamp`, but null where that fails. */
export const try_to_timestamp = sqlFunction("try_to_timestamp", ["any", "value?"], "date", "possible");
/** A date or a timestamp as text, by a pattern such as `yyyy-MM-dd HH:mm`. */
export const date_format = sqlFunction("date_format", ["time", "value"], "string");
/** The seconds since 1970 of a date, a timestamp or a string in a pattern; with no argument, of the query's start. */
export const unix_timestamp = sqlFunction("unix_timestamp", ["time?", "value?"], "number");
/** The seconds since 1970 of a date, a timestamp or a string in a pattern. */
export const to_unix_timestamp = sqlFunction("to_unix_timestamp", ["time", "value?"], "number");
/** Seconds since 1970 as text in the session's zone. */
export const from_unixtime = sqlFunction("from_unixtime", ["number", "value?"], "string");
/** The days since 1970. */
export const unix_date = sqlFunction("unix_date", ["time"], "number");
/** The whole seconds since 1970. */
export const unix_seconds = sqlFunction("unix_seconds", ["time"], "number");
/** The whole milliseconds since 1970. */
export const unix_millis = sqlFunction("unix_millis", ["time"], "number");
/** The microseconds since 1970. */
export const unix_micros = sqlFunction("unix_micros", ["time"], "number");
/** The date so many days after 1970-01-01. */
export const date_from_unix_date = sqlFunction("date_from_unix_date", ["number"], "date");
/** The timestamp so many seconds after the start of 1970. */
export const timestamp_seconds = sqlFunction("timestamp_seconds", ["number"], "date");
/** The timestamp so many milliseconds after the start of 1970. */
export const timestamp_millis = sqlFunction("timestamp_millis", ["number"], "date");
/** The timestamp so many microseconds after the start of 1970. */
export const timestamp_micros = sqlFunction("timestamp_micros", ["number"], "date");
/** A timestamp moved forward by a zone's offset from UTC. */
export const from_utc_timestamp = sqlFunction("from_utc_timestamp", ["time", "value"], "date");
/** A timestamp moved back by a zone's offset from UTC. */
export const to_utc_timestamp = sqlFunction("to_utc_timestamp", ["time", "value"], "date");
/** What the clocks of the second zone show when those of the first, the session's by default, show a given time. */
export const convert_timezone = sqlFunction("convert_timezone", ["value", "value", "time"], "date");
/** The year. */
export const year = sqlFunction("year", ["time"], "number");
/** The quarter, from 1 to 4. */
export const quarter = sqlFunction("quarter", ["time"], "number");
/** The month, from 1 to 12. */
export const month = sqlFunction("month", ["time"], "number");
/** The day of the month. */
export const day = sqlFunction("day", ["time"], "number");
/** The same as `day`. */
export const dayofmonth = sqlFunction("dayofmonth", ["time"], "number");
/** The day of the year, from 1. */
export const dayofyear = sqlFunction("dayofyear", ["time"], "number");
/** 1 for Sunday to 7 for Saturday. */
export const dayofweek = sqlFunction("dayofweek", ["time"], "number");
/** 0 for Monday to 6 for Sunday. */
export const weekday = sqlFunction("weekday", ["time"], "number");
/** The ISO 8601 week. */
export const weekofyear = sqlFunction("weekofyear", ["time"], "number");
/** The hour, from 0 to 23. */
export const hour = sqlFunction("hour", ["time"], "number");
/** The minute. */
export const minute = sqlFunction("minute", ["time"], "number");
/** The whole second. */
export const second = sqlFunction("second", ["time"], "number");
/** The day of the week in three English letters. */
export const dayname = sqlFunction("dayname", ["time"], "string");
/** The month in three English letters. */
export const monthname = sqlFunction("monthname", ["time"], "string");
/**
 * A field by name: year, yearofweek, quarter, month, week, day, dayofweek, dayofweek_iso, doy, hour, minute or
 * second.
 */
export const extract = sqlFunction("extract", ["value", "any"], "untyped");
/** The same as `extract`. */
export const date_part = sqlFunction("date_part", ["value", "any"], "untyped");
/** The same as `extract`. */
export const datepart = sqlFunction("datepart", ["value", "any"], "untyped");
/** A date so many days later. With a unit first, the same as `timestampadd`. */
export const date_add = sqlFunction("date_add", ["time", "number"], "date");
/** The same as `date_add`. */
export const dateadd = sqlFunction("dateadd", ["time", "number"], "date");
/** A date so many days earlier. */
export const date_sub = sqlFunction("date_sub", ["time", "number"], "date");
/** A date so many months later, or the last day of a shorter month. */
export const add_months = sqlFunction("add_months", ["time", "number"], "date");
/** The days from the second date to the first. With a unit first, the same as `timestampdiff`. */
export const datediff = sqlFunction("datediff", ["time", "time"], "number");
/** The same as `datediff`. */
export const date_diff = sqlFunction("date_diff", ["time", "time"], "number");
/** The months from the second timestamp to the first, rounded to eight places unless the third argument is false. */
export const months_between = sqlFunction("months_between", ["time", "time", "boolean?"], "number");
/** The last day of a date's month. */
export const last_day = sqlFunction("last_day", ["time"], "date");
/** The first date after this one that is the named day of the week. */
export const next_day = sqlFunction("next_day", ["time", "value"], "date");
/** A timestamp so many units later. A unit is anything from year to microsecond. */
export const timestampadd = sqlFunction("timestampadd", ["value", "number", "time"], "date");
/** The whole units from the first timestamp to the second. */
export const timestampdiff = sqlFunction("timestampdiff", ["value", "time", "time"], "number");
/** The same as `timestampdiff`. */
export const timediff = sqlFunction("timediff", ["value", "time", "time"], "number");
/** The date of a year, month and day. */
export const make_date = sqlFunction("make_date", ["number", "number", "number"], "date");
/** The timestamp of a year, month, day, hour, minute and second, in the named zone or the session's. */
export const make_timestamp = sqlFunction(
  "make_timestamp",
  ["number", "number", "number", "number", "number", "number", "value?"],
  "date",
);
/** The same as `make_timestamp`. */
export const make_timestamp_ltz = sqlFunction(
  "make_timestamp_ltz",
  ["number", "number", "number", "number", "number", "number", "value?"],
  "date",
);
/** Like `make_timestamp`, but null where that fails. */
export const try_make_timestamp = sqlFunction(
  "try_make_timestamp",
  ["number", "number", "number", "number", "number", "number", "value?"],
  "date",
  "possible",
);
/** Like `make_timestamp_ltz`, but null where that fails. */
export const try_make_timestamp_ltz = sqlFunction(
  "try_make_timestamp_ltz",
  ["number", "number", "number", "number", "number", "number", "value?"],
  "date",
  "possible",
);
/** The timestamp with no zone of a year, month, day, hour, minute and second. */
export const make_timestamp_ntz = sqlFunction(
  "make_timestamp_ntz",
  ["number", "number", "number", "number", "number", "number"],
  "date",
);
/** Like `make_timestamp_ntz`, but null where that fails. */
export const try_make_timestamp_ntz = sqlFunction(
  "try_make_timestamp_ntz",
  ["number", "number", "number", "number", "number", "number"],
  "date",
  "possible",
);
/** An interval of years and months. */
export const make_ym_interval = sqlFunction("make_ym_interval", ["number?", "number?"], "untyped");
/** An interval of days, hours, minutes and seconds. */
export const make_dt_interval = sqlFunction(
  "make_dt_interval",
  ["number?", "number?", "number?", "number?"],
  "untyped",
);
/** Each window `{ start, end }` that holds a time, given a length such as `"10 minutes"`, a slide and an offset. */
export const window = sqlFunction("window", ["time", "value", "value?", "value?"], "window", "never");
/** The last microsecond of a window. */
export const window_time = sqlFunction("window_time", ["any"], "date");
