import * as t from "io-ts";
import { codecs, LinealError, Session } from "lineal";
import { afterAll, expect } from "vitest";

/** A session for one test file. */
export function testSession(master = "inline"): Session {
  const session = Session.builder().master(master).config("default.parallelism", 2).create();
  afterAll(() => session.stop());
  return session;
}

export const Person = t.type({
  id: t.Int,
  name: t.string,
  city: codecs.nullable(t.string),
  age: codecs.nullable(codecs.int),
});

export const PEOPLE = [
  { id: 1, name: "Ada", city: "London", age: 36 },
  { id: 2, name: "Alan", city: "London", age: 41 },
  { id: 3, name: "Grace", city: "New York", age: null },
  { id: 4, name: "Edsger", city: null, age: 72 },
];

/** The LinealError that a call throws, as "CODE: message". */
export function refusal(call: () => unknown): string {
  try {
    call();
  } catch (error) {
    expect(error).toBeInstanceOf(LinealError);
    return `${(error as LinealError).code}: ${(error as LinealError).message}`;
  }
  return expect.fail("The call did not throw.");
}
