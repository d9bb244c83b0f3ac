import type { Ui } from "lineal";

export const htmlOf = async ({ url }: Pick<Ui, "url">, route: string): Promise<string> =>
  (await fetch(`${url}/page${route}`)).text();

export const textOf = async (ui: Pick<Ui, "url">, route: string): Promise<string> =>
  (await htmlOf(ui, route)).replace(/<[^>]*>/g, " ").replace(/\s+/g, " ");

export const send = ({ url }: Ui, command: unknown): Promise<Response> =>
  fetch(`${url}/command`, {
    method: "POST",
    headers: { "content-type": "application/json" },
    body: JSON.stringify(command),
  });

/** For each card of a page's picture, the partitions that are in a state. Cards with none are left out. */
export function cellsIn(html: string, state: string): Record<string, number[]> {
  const cards = html
    .split('data-card="')
    .slice(1)
    .map((card) => {
      const states = [...card.matchAll(/class="cell (\w+)/g)].map(([, each]) => each);
      return [card.split('"')[0]!, states.flatMap((each, partition) => (each === state ? partition : []))] as const;
    });
  return Object.fromEntries(cards.filter(([, partitions]) => partitions.length > 0));
}
