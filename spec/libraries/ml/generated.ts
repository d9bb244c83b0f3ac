/** Made-up rows. recorded/trees-and-clusters.py makes the very same ones. */

function uniform(seed: number): () => number {
  let state = seed;
  return () => (state = (state * 48271) % 2147483647) / 2147483647;
}

/** The last two features are noise and a constant, and the fourth is mostly zero. */
export function table(count: number, seed: number) {
  const draw = uniform(seed);
  return Array.from({ length: count }, () => {
    const x = [draw(), draw() * 10 - 5, Math.floor(draw() * 4), Math.max(0, draw() - 0.6), draw(), 1] as const;
    const amount = 4 * x[0] + (x[1] * x[1]) / 8 + x[2] * x[0] - 5 * x[3] + 2 * draw();
    const [kind, high] = [Number(amount > 3.5) + Number(amount > 5.5), Number(amount > 4.5)];
    return { features: [...x] as number[], amount, kind, high, w: 0.5 + draw() };
  });
}

/** Six clusters, which touch. */
export function blobs(count: number, seed: number) {
  const draw = uniform(seed);
  return Array.from({ length: count }, (_, i) => ({
    features: [1, 2, 3].map((step) => ((((i % 6) + 1) * step) % 7) * 2 + 3 * (draw() - draw())),
  }));
}

export function ratings(seed: number) {
  const draw = uniform(seed);
  const [users, items] = [150, 60].map((length) => Array.from({ length }, () => [draw() * 2, draw() * 2] as const));
  return users!.flatMap(([a, b], user) =>
    items!.flatMap(([c, d], item) => {
      const [rating, chance] = [a * c + b * d + draw(), draw()];
      return chance < 0.4 ? [{ user, item, rating }] : [];
    }),
  );
}

/** Scores with many ties, and guesses of which one is no label. */
export const scored = () =>
  table(300, 3).map((row) => ({ ...row, score: Math.floor(row.features[0]! * 20) / 20, guess: row.features[2]! }));
