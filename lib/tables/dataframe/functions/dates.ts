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
/** `to_date(value, pattern?)`: a string as a date, by a pattern or as a cast reads it. */
export const to_date = sqlFunction("to_date", ["any", "value?"], "date");
/** `to_timestamp(value, pattern?)`: a string as a timestamp, by a pattern or as a cast reads it. */
export const to_timestamp = sqlFunction("to_timestamp", ["any", "value?"], "date");
/** `to_timestamp_ltz(value, pattern?)`: the same as `to_timestamp`. */
export const to_timestamp_ltz = sqlFunction("to_timestamp_ltz", ["any", "value?"], "date");
/** `to_timestamp_ntz(value, pattern?)`: a string as a timestamp with no zone, by a pattern or as a cast reads it. */
export const to_timestamp_ntz = sqlFunction("to_timestamp_ntz", ["any", "value?"], "date");
/** `try_to_date(value, pattern?)`: like `to_date`, but null where that fails. */
export const try_to_date = sqlFunction("try_to_date", ["any", "value?"], "date", "possible");
/** `try_to_timestamp(value, pattern?)`: like `to_timestamp`, but null where that fails. */
export const try_to_timestamp = sqlFunction("try_to_timestamp", ["any", "value?"], "date", "possible");
/** `date_format(time, pattern)`: a date or a timestamp as text, by a pattern such as `yyyy-MM-dd HH:mm`. */
export const date_format = sqlFunction("date_format", ["time", "value"], "string");
/**
 * `unix_timestamp(value?, pattern?)`: the seconds since 1970 of a date, a timestamp or a string. With no argument, it
 * uses the start of the query.
 */
export const unix_timestamp = sqlFunction("unix_timestamp", ["time?", "value?"], "number");
/** `to_unix_timestamp(value, pattern?)`: the seconds since 1970 of a date, a timestamp or a string in a pattern. */
export const to_unix_timestamp = sqlFunction("to_unix_timestamp", ["time", "value?"], "number");
/** `from_unixtime(seconds, pattern?)`: seconds since 1970 as text in the session's zone. */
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
/** `from_utc_timestamp(time, zone)`: a timestamp moved forward by a zone's offset from UTC. */
export const from_utc_timestamp = sqlFunction("from_utc_timestamp", ["time", "value"], "date");
/** `to_utc_timestamp(time, zone)`: a timestamp moved back by a zone's offset from UTC. */
export const to_utc_timestamp = sqlFunction("to_utc_timestamp", ["time", "value"], "date");
/**
 * `convert_timezone(fromZone, toZone, time)`: what the clocks of `toZone` show when those of `fromZone` show `time`.
 */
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
 * `extract(field, source)`: one part of a date or a time. `field` is year, yearofweek, quarter, month, week, day,
 * dayofweek, dayofweek_iso, doy, hour, minute or second.
 */
export const extract = sqlFunction("extract", ["value", "any"], "untyped");
/** `date_part(field, source)`: the same as `extract`. */
export const date_part = sqlFunction("date_part", ["value", "any"], "untyped");
/** `datepart(field, source)`: the same as `extract`. */
export const datepart = sqlFunction("datepart", ["value", "any"], "untyped");
/** `date_add(start, days)`: the date `days` days later. For other units, use `timestampadd`. */
export const date_add = sqlFunction("date_add", ["time", "number"], "date");
/** `dateadd(start, days)`: the same as `date_add`. */
export const dateadd = sqlFunction("dateadd", ["time", "number"], "date");
/** `date_sub(start, days)`: the date `days` days earlier. */
export const date_sub = sqlFunction("date_sub", ["time", "number"], "date");
/** `add_months(start, months)`: the date `months` months later. If that month is too short, it gives its last day. */
export const add_months = sqlFunction("add_months", ["time", "number"], "date");
/** `datediff(end, start)`: the days from `start` to `end`. For other units, use `timestampdiff`. */
export const datediff = sqlFunction("datediff", ["time", "time"], "number");
/** `date_diff(end, start)`: the same as `datediff`. */
export const date_diff = sqlFunction("date_diff", ["time", "time"], "number");
/**
 * `months_between(end, start, rounded?)`: the months from `start` to `end`, rounded to eight places unless `rounded` is
 * false.
 */
export const months_between = sqlFunction("months_between", ["time", "time", "boolean?"], "number");
/** The last day of a date's month. */
export const last_day = sqlFunction("last_day", ["time"], "date");
/** `next_day(start, weekday)`: the first date after `start` that falls on `weekday`. */
export const next_day = sqlFunction("next_day", ["time", "value"], "date");
/**
 * `timestampadd(unit, count, start)`: the timestamp `count` units later. A unit is anything from year to microsecond.
 */
export const timestampadd = sqlFunction("timestampadd", ["value", "number", "time"], "date");
/** `timestampdiff(unit, start, end)`: the whole units from `start` to `end`. */
export const timestampdiff = sqlFunction("timestampdiff", ["value", "time", "time"], "number");
/** `timediff(unit, start, end)`: the same as `timestampdiff`. */
export const timediff = sqlFunction("timediff", ["value", "time", "time"], "number");
/** `make_date(year, month, day)`: the date of a year, month and day. */
export const make_date = sqlFunction("make_date", ["number", "number", "number"], "date");
/**
 * `make_timestamp(year, month, day, hour, minute, second, zone?)`: a timestamp made of its parts, in `zone` or else in
 * the session's zone.
 */
export const make_timestamp = sqlFunction(
  "make_timestamp",
  ["number", "number", "number", "number", "number", "number", "value?"],
  "date",
);
/** `make_timestamp_ltz(year, month, day, hour, minute, second, zone?)`: the same as `make_timestamp`. */
export const make_timestamp_ltz = sqlFunction(
  "make_timestamp_ltz",
  ["number", "number", "number", "number", "number", "number", "value?"],
  "date",
);
/**
 * `try_make_timestamp(year, month, day, hour, minute, second, zone?)`: like `make_timestamp`, but null where that
 * fails.
 */
export const try_make_timestamp = sqlFunction(
  "try_make_timestamp",
  ["number", "number", "number", "number", "number", "number", "value?"],
  "date",
  "possible",
);
/**
 * `try_make_timestamp_ltz(year, month, day, hour, minute, second, zone?)`: like `make_timestamp_ltz`, but null where
 * that fails.
 */
export const try_make_timestamp_ltz = sqlFunction(
  "try_make_timestamp_ltz",
  ["number", "number", "number", "number", "number", "number", "value?"],
  "date",
  "possible",
);
/** `make_timestamp_ntz(year, month, day, hour, minute, second)`: a timestamp with no zone, made of its parts. */
export const make_timestamp_ntz = sqlFunction(
  "make_timestamp_ntz",
  ["number", "number", "number", "number", "number", "number"],
  "date",
);
/**
 * `try_make_timestamp_ntz(year, month, day, hour, minute, second)`: like `make_timestamp_ntz`, but null where that
 * fails.
 */
export const try_make_timestamp_ntz = sqlFunction(
  "try_make_timestamp_ntz",
  ["number", "number", "number", "number", "number", "number"],
  "date",
  "possible",
);
const INTERVAL_FIELDS = ["number?", "number?", "number?", "number?", "number?", "number?", "number?"] as const;
/**
 * `make_interval(years?, months?, weeks?, days?, hours?, minutes?, seconds?)`: an interval that may mix months, days and
 * time. It arrives as text, such as `1 months 2 days`.
 */
export const make_interval = sqlFunction("make_interval", INTERVAL_FIELDS, "untyped");
/** Like `make_interval`, but null if the interval is too long. */
export const try_make_interval = sqlFunction("try_make_interval", INTERVAL_FIELDS, "untyped");
/** `make_ym_interval(years?, months?)`: an interval of years and months. */
export const make_ym_interval = sqlFunction("make_ym_interval", ["number?", "number?"], "untyped");
/** `make_dt_interval(days?, hours?, minutes?, seconds?)`: an interval of days, hours, minutes and seconds. */
export const make_dt_interval = sqlFunction(
  "make_dt_interval",
  ["number?", "number?", "number?", "number?"],
  "untyped",
);
/**
 * `window(time, length, slide?, offset?)`: each window `{ start, end }` that holds `time`. The other arguments are
 * texts such as `"10 minutes"`.
 */
export const window = sqlFunction("window", ["time", "value", "value?", "value?"], "window", "never");
/**
 * `session_window(time, gap)`: as a key of `groupBy`, the session `{ start, end }` that a row belongs to. A session
 * ends when `gap` has passed with no further row in its group. The gap is text such as `"5 minutes"`, or a column of
 * such texts or of intervals. A row whose time is null, or whose gap is null or not positive, is left out.
 *
 * @example
 * const clicks = session.createDataFrame([0, 3, 20].map((minute) => ({ at: new Date(minute * 60_000) })));
 * await clicks.groupBy(session_window("at", "5 minutes")).count().count(); // 2
 */
export const session_window = sqlFunction("session_window", ["time", "value"], "window", "never");
/** The last microsecond of a window. */
export const window_time = sqlFunction("window_time", ["any"], "date");
