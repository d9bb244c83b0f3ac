export interface Measured {
  readonly species: string;
  readonly beak: number;
  readonly flipper: number;
}

const [WIDTH, HEIGHT, LEFT, TOP, ACROSS, DOWN] = [720, 470, 60, 40, 640, 380];
const [BEAK, FLIPPER] = [
  { least: 30, most: 62 },
  { least: 168, most: 234 },
];
const COLOURS: Record<string, string> = { Adelie: "#e69f00", Chinstrap: "#b2182b", Gentoo: "#0072b2" };

const xOf = (beak: number): number => Math.round(LEFT + (ACROSS * (beak - BEAK.least)) / (BEAK.most - BEAK.least));
const yOf = (flipper: number): number =>
  Math.round(TOP + (DOWN * (FLIPPER.most - flipper)) / (FLIPPER.most - FLIPPER.least));

/** One path for each species, through the points at which it is predicted, line by line. */
function regions(speciesAt: (beak: number, flipper: number) => string): string[] {
  const paths = new Map<string, string>();
  for (let y = 1; y < DOWN; y += 2) {
    const flipper = FLIPPER.most - (y / DOWN) * (FLIPPER.most - FLIPPER.least);
    const line = Array.from({ length: ACROSS }, (_, x) =>
      speciesAt(BEAK.least + (x / ACROSS) * (BEAK.most - BEAK.least), flipper),
    );
    for (const species of new Set(line))
      paths.set(
        species,
        `${paths.get(species) ?? ""}M${LEFT + line.indexOf(species)} ${TOP + y}H${LEFT + line.lastIndexOf(species) + 1}`,
      );
  }
  return [...paths].map(([species, path]) => `<path d="${path}" stroke="${COLOURS[species]}"/>`);
}

/** The penguins as dots, on the regions that a linear model gives to each species, as SVG. */
export function penguinPlot(
  penguins: readonly Measured[],
  speciesAt: (beak: number, flipper: number) => string,
): string {
  const dots = penguins.map(
    ({ species, beak, flipper }) => `<circle cx="${xOf(beak)}" cy="${yOf(flipper)}" r="4" fill="${COLOURS[species]}"/>`,
  );
  const across = [35, 40, 45, 50, 55, 60].map((mm) => `<text x="${xOf(mm)}" y="${TOP + DOWN + 18}">${mm}</text>`);
  const up = [170, 190, 210, 230].map((mm) => `<text x="${LEFT - 16}" y="${yOf(mm) + 4}">${mm}</text>`);
  const legend = Object.entries(COLOURS).map(
    ([species, colour], i) =>
      `<circle cx="78" cy="${58 + 20 * i}" r="5" fill="${colour}"/><text x="90" y="${62 + 20 * i}">${species}</text>`,
  );
  return `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${HEIGHT}" font-family="system-ui, sans-serif" font-size="13">
<rect width="${WIDTH}" height="${HEIGHT}" fill="#fff"/>
<text x="${LEFT}" y="26" font-size="16" font-weight="600">Penguins, on the species that the model predicts</text>
<g stroke-width="2" opacity="0.16" shape-rendering="crispEdges">${regions(speciesAt).join("")}</g>
<g stroke="#fff" stroke-width="0.7">${dots.join("")}</g>
<g text-anchor="middle">${across.join("")}${up.join("")}
<text x="${LEFT + ACROSS / 2}" y="${HEIGHT - 10}">Beak length (mm)</text>
<text transform="translate(18 ${TOP + DOWN / 2}) rotate(-90)">Flipper length (mm)</text></g>
${legend.join("")}
</svg>
`;
}
