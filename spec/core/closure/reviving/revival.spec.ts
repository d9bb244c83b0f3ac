import { expect, it } from "vitest";
import { revive } from "#lib/core/closure/revive";
import { ship } from "#lib/core/closure/ship";
import { Handle } from "#lib/core/closure/shipped";

class Table extends Handle {
  readonly ticket = { kind: "broadcast", id: "rates" } as const;
}

it("a class whose revival failed halfway is built afresh by the next", () => {
  const rates = new Table();
  class Price {
    static currency = "EUR";
    describe() {
      return [Price.currency, rates];
    }
  }
  // As for records, the wire only names the class. Another name makes it one that this thread has never seen.
  const { wire } = ship(Price, "the class");
  const nodes = (wire["nodes"] as { identity?: string }[]).map((node) =>
    node.identity === undefined ? node : { ...node, identity: `elsewhere-${node.identity}` },
  );
  const named = { ...wire, nodes, namesClasses: true };

  expect(() => revive(named, () => JSON.parse("{"))).toThrow(SyntaxError);
  const Revived = revive<typeof Price>(named, () => "the rates");
  expect(new Revived().describe()).toEqual(["EUR", "the rates"]);
});
