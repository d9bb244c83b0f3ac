import * as t from "io-ts";
import { codecs, type DataFrame, type Session } from "lineal";
import { col, count, date_trunc, sum } from "lineal/functions";

const { nullable } = codecs;

const Trip = t.type({
  pickup: nullable(codecs.timestamp),
  dropoff: nullable(codecs.timestamp),
  zone: nullable(codecs.int),
  miles: nullable(t.number),
  paid: nullable(codecs.decimal(12, 2)),
});
export type Trip = t.TypeOf<typeof Trip>;

/** The trips in a file of New York's Taxi and Limousine Commission: CSV or Parquet, green cabs or yellow. */
export async function readTrips(session: Session, path: string): Promise<DataFrame<Trip>> {
  const file = await session.read.format(/\.parquet\/?$/i.test(path) ? "parquet" : "csv").load(path);
  const prefix = file.columns.some((name) => /^lpep_/i.test(name)) ? "lpep" : "tpep";
  return file
    .select(
      col(`${prefix}_pickup_datetime`).cast("timestamp").as("pickup"),
      col(`${prefix}_dropoff_datetime`).cast("timestamp").as("dropoff"),
      col("PULocationID").cast("int").as("zone"),
      col("trip_distance").cast("double").as("miles"),
      col("total_amount").cast("decimal(12,2)").as("paid"),
    )
    .as(Trip);
}

export interface Revenue {
  hour: Date | null;
  zone: number | null;
  amount: string | null;
  trips: number;
}

/** What was paid in each hour and zone. Refunds, whose amounts are negative, are left out. */
export function hourlyRevenue(trips: DataFrame<Trip>): DataFrame<Revenue> {
  return trips
    .where("paid >= 0")
    .groupBy(date_trunc("hour", "pickup").as("hour"), "zone")
    .agg(sum("paid").as("amount"), count("*").as("trips"));
}
