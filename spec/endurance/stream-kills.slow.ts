import { expect, it } from "vitest";
import { survivesKills } from "./stream-kills.js";

it("streaming queries that are killed at random moments lose and repeat nothing", () =>
  expect(survivesKills(5, 1)).resolves.toBeUndefined());
