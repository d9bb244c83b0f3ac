import { expect, it } from "vitest";
import { onEachBackend } from "../../support/backends";
import { withWarnings } from "../../support/warnings";

function shop() {
  const settings: { fee?: number } = {};
  let discount = 0;
  class Item {
    static rate = 1;
    static made = 0;
    constructor(readonly net: number) {
      Item.made++;
    }
    price(): number {
      return this.net * Item.rate + (settings.fee ?? 0) - discount;
    }
  }
  return { Item, settings, setDiscount: (to: number) => (discount = to) };
}

onEachBackend("the state of a record's class", (session) => {
  const prices = (items: { map(f: (item: { price(): number }) => number): { collect(): Promise<number[]> } }) =>
    withWarnings(session, () => items.map((item) => item.price()).collect());

  it("is as the driver has it when each job starts", async () => {
    const { Item, settings, setDiscount } = shop();
    const items = session.parallelize([new Item(10), new Item(20)], 2);
    expect(await prices(items)).toEqual([[10, 20], []]);
    Item.rate = 2;
    expect(await prices(items)).toEqual([[20, 40], []]);
    expect(await prices(session.parallelize([new Item(1)]))).toEqual([[2], []]);
    settings.fee = 3;
    setDiscount(1);
    expect(await prices(items)).toEqual([[22, 42], []]);
    [Item.rate, settings.fee] = [1, 1];
    expect(await prices(items)).toEqual([[10, 20], []]);
  });

  it("is so for records from a cache, a shuffle, a checkpoint and a broadcast", async () => {
    const { Item } = shop();
    const made = () => session.parallelize([10], 1).map((net) => new Item(net));
    const table = session.broadcast([new Item(10)]);
    const all = [
      made().cache(),
      made().repartition(1),
      made().checkpoint(),
      session.range(1).flatMap(() => table.value),
    ];
    for (const items of all) expect(await prices(items)).toEqual([[10], []]);
    for (const items of all) {
      Item.rate++;
      expect(await prices(items)).toEqual([[10 * Item.rate], []]);
    }
  });

  it("includes a field that the class did not have at first", async () => {
    class Offer {
      declare static amount: number | undefined;
      price(): number {
        return Offer.amount ?? 0;
      }
    }
    const offers = session.parallelize([new Offer()]);
    expect(await prices(offers)).toEqual([[0], []]);
    Offer.amount = 4;
    expect(await prices(offers)).toEqual([[4], []]);
  });

  it("draws a warning where an operator brings an earlier state that the methods use", async () => {
    const { Item } = shop();
    const items = session.parallelize([10]).map((net) => new Item(net));
    Item.made = 7;
    expect(await prices(items)).toEqual([[10], []]);
    Item.rate = 2;
    expect(await prices(items)).toEqual([
      [10],
      [expect.stringMatching(/^STALE_CLASS_STATE: .* of Item.* since map at /)],
    ]);
  });
});
