/** Made-up files in the layouts of the CDC's vaccinations by county and of New York's taxi trips. */
import { mkdirSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

/** Where the examples keep their samples and results. Git ignores it. */
export const WORKSPACE = fileURLToPath(new URL("../../../.cache/examples", import.meta.url));

/** Numbers from 0 up to 1, the same on every run. */
function seeded(seed: number): () => number {
  return () => (seed = (seed * 48_271) % 2_147_483_647) / 2_147_483_647;
}

function save(name: string, header: string, rows: readonly (readonly unknown[])[]): string {
  const [path, draft] = [join(WORKSPACE, name), join(WORKSPACE, `.${process.pid}`)];
  mkdirSync(WORKSPACE, { recursive: true });
  writeFileSync(draft, [header, ...rows, ""].join("\n"));
  renameSync(draft, path);
  return path;
}

export function sampleVaccinations(): string {
  const random = seeded(1);
  const states = ["AK", "AZ", "CA", "FL", "GA", "IL", "NY", "OH", "TX", "WA"];
  const counties = Array.from({ length: 3000 }, (_, i) => [
    "01/18/2023",
    String(1001 + i).padStart(5, "0"),
    `County ${i + 1}`,
    states[Math.floor(random() * states.length)],
    random() < 0.02 ? "" : Math.round(random() ** 4 * 400_000),
  ]);
  return save("vaccinations.csv", "Date,FIPS,Recip_County,Recip_State,Series_Complete_Yes", counties);
}

const ZONES = [
  ["Queens", "Astoria"],
  ["Manhattan", "Chinatown"],
  ["Brooklyn", "Coney Island"],
  ["Manhattan", "East Village"],
  ["Queens", "JFK Airport"],
  ["Bronx", "Riverdale"],
];

export function sampleZones(): string {
  return save(
    "zones.csv",
    "LocationID,Borough,Zone",
    ZONES.map((zone, i) => [i + 1, ...zone]),
  );
}

export function sampleTrips(colour: "green" | "yellow"): string {
  const [prefix, count] = colour === "green" ? ["lpep", 2000] : ["tpep", 20_000];
  const random = seeded(count);
  const clock = (minutes: number): string =>
    new Date(Date.UTC(2024, 0, 1) + minutes * 60_000).toISOString().slice(0, 19).replace("T", " ");
  const trips = Array.from({ length: count }, () => {
    const [start, miles] = [random() * 7 * 24 * 60, 0.3 + random() ** 2 * 15];
    const minutes = 4 + miles * 2.5 + random() * 6;
    const zone = 1 + Math.floor(random() * ZONES.length);
    return [clock(start), clock(start + minutes), zone, miles.toFixed(2), (3 + miles * 2.8 + minutes * 0.3).toFixed(2)];
  });
  const header = `${prefix}_pickup_datetime,${prefix}_dropoff_datetime,PULocationID,trip_distance,total_amount`;
  return save(`${colour}.csv`, header, trips);
}
