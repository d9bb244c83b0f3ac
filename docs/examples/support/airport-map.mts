export interface Place {
  readonly code: string;
  readonly rank: number;
  readonly flights: number;
  readonly latitude: number;
  readonly longitude: number;
}

const [WIDTH, HEIGHT, WEST, NORTH, SOUTH, PER_DEGREE] = [820, 500, -126, 50.5, 24, 13.6];
const COLOURS = ["#0072b2", "#e69f00", "#b2182b"];
const LABELLED = 12;

/** The 48 adjoining states as SVG. `places` must come in order of rank, the highest first. */
export function airportMap(places: readonly Place[]): string {
  const shown = places.filter(({ latitude, longitude }) => longitude > WEST && latitude > SOUTH && latitude < NORTH);
  const xOf = ({ longitude }: Place): string => ((longitude - WEST) * PER_DEGREE).toFixed(0);
  const yOf = ({ latitude }: Place): string => (30 + (NORTH - latitude) * PER_DEGREE * 1.25).toFixed(0);
  const colourOf = (flights: number): string => COLOURS[Math.min(flights, COLOURS.length) - 1]!;
  const dots = shown.map(
    (at) =>
      `<circle cx="${xOf(at)}" cy="${yOf(at)}" r="${(5.5 * Math.sqrt(at.rank)).toFixed(1)}" fill="${colourOf(at.flights)}"/>`,
  );
  const labels = shown
    .slice(0, LABELLED)
    .map((at) => `<text x="${xOf(at)}" y="${yOf(at)}" dy="3.5">${at.code.replace(/\W/g, "")}</text>`);
  const legend = ["1 flight from Honolulu", "2 flights", "3 or more"].map(
    (text, i) =>
      `<circle cx="24" cy="${430 + 22 * i}" r="7" fill="${colourOf(i + 1)}"/><text x="38" y="${434 + 22 * i}">${text}</text>`,
  );
  return `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${HEIGHT}" font-family="system-ui, sans-serif" font-size="13">
<rect width="${WIDTH}" height="${HEIGHT}" fill="#fff"/>
<text x="16" y="26" font-size="16" font-weight="600">US airports in 2008. The area of a dot is its PageRank.</text>
<g fill-opacity="0.8" stroke="#fff">${dots.join("")}</g>
<g text-anchor="middle" font-size="10" font-weight="700" stroke="#fff" stroke-width="2.5" paint-order="stroke">${labels.join("")}</g>
${legend.join("")}
</svg>
`;
}
