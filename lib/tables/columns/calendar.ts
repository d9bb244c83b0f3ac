import { add, floorDivide, floorModulo, multiply } from "./integer.js";
import type { Integer } from "./value.js";

// The proleptic Gregorian calendar, with a year 0. Plain arithmetic: `Date` is slower and covers fewer years.

export const MICROS_PER_MILLI = 1000;
export const MICROS_PER_SECOND = 1_000_000;
export const MICROS_PER_MINUTE = 60 * MICROS_PER_SECOND;
export const MICROS_PER_HOUR = 60 * MICROS_PER_MINUTE;
export const MICROS_PER_DAY = 24 * MICROS_PER_HOUR;

/** Months and days count from 1. */
export interface CivilDate {
  readonly year: number;
  readonly month: number;
  readonly day: number;
}

export interface CivilTime extends CivilDate {
  /** The date again, as days since 1970. */
  readonly days: number;
  readonly hour: number;
  readonly minute: number;
  readonly second: number;
  readonly micro: number;
}

// Both conversions count in eras of 400 years whose years begin in March, which puts each leap day last.
const DAYS_PER_ERA = 146_097;
const ERA_START_TO_1970 = 719_468;

export function daysFromCivil(year: number, month: number, day: number): number {
  const marchYear = month <= 2 ? year - 1 : year;
  const era = Math.floor(marchYear / 400);
  const dayOfYear = daysBeforeMonth((month + 9) % 12) + day - 1;
  return era * DAYS_PER_ERA + daysBeforeYear(marchYear - era * 400) + dayOfYear - ERA_START_TO_1970;
}

export function civilFromDays(days: number): CivilDate {
  const era = Math.floor((days + ERA_START_TO_1970) / DAYS_PER_ERA);
  const dayOfEra = days + ERA_START_TO_1970 - era * DAYS_PER_ERA;
  const leapDays = Math.floor(dayOfEra / 1460) - Math.floor(dayOfEra / 36_524) + Math.floor(dayOfEra / 146_096);
  const yearOfEra = Math.floor((dayOfEra - leapDays) / 365);
  const dayOfYear = dayOfEra - daysBeforeYear(yearOfEra);
  const sinceMarch = Math.floor((5 * dayOfYear + 2) / 153);
  const month = ((sinceMarch + 2) % 12) + 1;
  return {
    year: era * 400 + yearOfEra + (month <= 2 ? 1 : 0),
    month,
    day: dayOfYear - daysBeforeMonth(sinceMarch) + 1,
  };
}

const daysBeforeYear = (yearOfEra: number): number =>
  yearOfEra * 365 + Math.floor(yearOfEra / 4) - Math.floor(yearOfEra / 100);

const daysBeforeMonth = (sinceMarch: number): number => Math.floor((153 * sinceMarch + 2) / 5);

export const isLeapYear = (year: number): boolean => year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);

const MONTH_LENGTHS = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];

/** 0 for a month that does not exist. */
export const daysInMonth = (year: number, month: number): number =>
  month === 2 && isLeapYear(year) ? 29 : (MONTH_LENGTHS[month - 1] ?? 0);

/** Days since 1970, or undefined if there is no such date or the date type cannot hold it. */
export function checkedDays(year: number, month: number, day: number): number | undefined {
  if (day < 1 || day > daysInMonth(year, month)) return undefined;
  const days = daysFromCivil(year, month, day);
  return (days | 0) === days ? days : undefined;
}

/** 1 for Monday to 7 for Sunday. */
export const isoDayOfWeek = (days: number): number => ((((days + 3) % 7) + 7) % 7) + 1;

/** The day of a wall-clock time given in microseconds. */
export const daysOf = (local: Integer): number => Number(floorDivide(local, MICROS_PER_DAY));

export const microsOf = (days: number, microOfDay = 0): Integer => add(multiply(days, MICROS_PER_DAY), microOfDay);

export const microOfDay = (hour: number, minute: number, second: number, micro: number): number =>
  hour * MICROS_PER_HOUR + minute * MICROS_PER_MINUTE + second * MICROS_PER_SECOND + micro;

export function civilFromMicros(local: Integer): CivilTime {
  const days = daysOf(local);
  const { year, month, day } = civilFromDays(days);
  const time = Number(floorModulo(local, MICROS_PER_DAY));
  const hour = Math.floor(time / MICROS_PER_HOUR);
  const minute = Math.floor(time / MICROS_PER_MINUTE) % 60;
  const second = Math.floor(time / MICROS_PER_SECOND) % 60;
  return { year, month, day, days, hour, minute, second, micro: time % MICROS_PER_SECOND };
}
