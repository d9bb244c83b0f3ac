import { type ActionOptions, type DataFrame, type RDD, type Row, Session, UsageError } from "../../../index.js";
import { wholeNumber } from "../../arguments.js";
import { frameOf, named, selected } from "../base/columns.js";
import { Estimator, type Learning } from "../base/estimator.js";
import type { Columns, Given, Input, Named, NoParams, Uses } from "../base/flow.js";
import { choice, column, flag, param, real, type Settled, whole } from "../base/params.js";
import type { Step } from "../base/steps.js";
import { Model } from "../base/transformer.js";
import { finiteNumber, type Place } from "../base/vector.js";
import { register } from "../stored/kinds.js";
import { factorize } from "./alternation.js";
import { type Factors, favourites, type Id, idOf, lookUp, rating } from "./factors.js";

export interface ALSParams {
  /** The column of the users' ids, which are numbers or text: `"user"` by default. */
  readonly userCol?: string | undefined;
  /** The column of the items' ids: `"item"` by default. */
  readonly itemCol?: string | undefined;
  /** The column of ratings: `"rating"` by default. With `""`, each row is a rating of 1. */
  readonly ratingCol?: string | undefined;
  /** The column to add: `"prediction"` by default. */
  readonly predictionCol?: string | undefined;
  /** How many factors describe each user and item: 10 by default. */
  readonly rank?: number | undefined;
  /** How many rounds to run: 10 by default. */
  readonly maxIter?: number | undefined;
  /** The penalty on large factors, for each rating: 0.1 by default. */
  readonly regParam?: number | undefined;
  /** Whether a rating is an amount of interest, such as a count of plays, and no rating means little interest. */
  readonly implicitPrefs?: boolean | undefined;
  /** With `implicitPrefs`, how much confidence each unit of a rating adds: 1 by default. */
  readonly alpha?: number | undefined;
  /** For a user or item that it did not learn, it predicts NaN by default. `"drop"` leaves the row out. */
  readonly coldStartStrategy?: "nan" | "drop" | undefined;
  /** Decides the first factors: 0 by default. */
  readonly seed?: number | undefined;
}

const ALS_PARAMS = {
  userCol: column("user"),
  itemCol: column("item"),
  ratingCol: param("the name of a column", (value) => typeof value === "string", "rating"),
  predictionCol: column("prediction"),
  rank: whole(10, 1),
  maxIter: whole(10, 1),
  regParam: real(0.1, 0),
  implicitPrefs: flag(false),
  alpha: real(1, 0),
  coldStartStrategy: choice("nan", "drop"),
  seed: whole(0),
};

type UserCol<P> = Named<P, "userCol", "user">;
type ItemCol<P> = Named<P, "itemCol", "item">;
type Rates<P> = Uses<Record<UserCol<P> | ItemCol<P>, "categories">, Columns<P, "predictionCol", number, "prediction">>;
type Rated<P> = Learning<Rates<P>, Record<Exclude<Named<P, "ratingCol", "rating">, "">, "numbers">>;
type IdsIn<R, K> = K extends keyof R ? (unknown extends R[K] ? Id : R[K] & Id) : Id;

/** A column whose name the compiler does not know may be any field. */
type Field<K extends string, V> = string extends K ? Row : Record<K, V>;
type Recommendation<K extends string, V> = Field<K, V> & { rating: number };
type ForUsers<P, User, Item> = DataFrame<
  Field<UserCol<P>, User> & { recommendations: Recommendation<ItemCol<P>, Item>[] }
>;
type ForItems<P, User, Item> = DataFrame<
  Field<ItemCol<P>, Item> & { recommendations: Recommendation<UserCol<P>, User>[] }
>;

interface Learned {
  readonly users: Factors;
  readonly items: Factors;
}

/** The session in which each model was trained. It is no part of the model, which must travel and be stored. */
const sessions = new WeakMap<Learned, Session>();

/**
 * Learns a few factors for each user and item, whose products predict ratings. It shuffles the ratings twice, and then
 * runs two jobs in each round. The factors must fit in the memory of the driver and of each executor.
 *
 * @example
 * import { ALS } from "lineal/ml";
 * const ratings = session.createDataFrame([
 *   { user: "ada", item: "tea", rating: 5 },
 *   { user: "ada", item: "milk", rating: 1 },
 *   { user: "bo", item: "milk", rating: 1 },
 * ]);
 * const model = await new ALS({ rank: 1 }).fit(ratings);
 * model.recommendForUser("bo", 1).map(({ item }) => item); // ["tea"]
 */
export class ALS<const P extends ALSParams = NoParams> extends Estimator<ALSModel<P>, Rated<P>, Settled<ALSParams>> {
  static {
    register("ALS", this);
  }

  constructor(params?: Given<P, ALSParams>) {
    super(ALS_PARAMS, params);
  }

  /** Learns from the ratings. The model's ids have the types of their columns. */
  override fit<R>(
    frame: Input<R, Rated<P>>,
    options?: ActionOptions,
  ): Promise<ALSModel<P, IdsIn<R, UserCol<P>>, IdsIn<R, ItemCol<P>>>> {
    return super.fit(frame, options) as never; // The ids are the very values of those columns.
  }

  /** @internal */
  async learn(frame: DataFrame, options: ActionOptions): Promise<ALSModel<P>> {
    const { userCol, itemCol, ratingCol, rank } = this.params;
    const [user, item, rated] = [userCol, itemCol, ratingCol].map((name) => ({ stage: this.kind, column: name }));
    const given = selected(this.kind, frame, {
      user: [userCol, "categories"],
      item: [itemCol, "categories"],
      ...(ratingCol !== "" && { rating: [ratingCol, "numbers"] }),
    });
    const ratings = given.rdd.map((row): [Id, Id, number] => [
      idOf(row.user, user!),
      idOf(row.item, item!),
      ratingCol === "" ? 1 : finiteNumber(row.rating, rated!),
    ]);
    const sides = await factorize(ratings, this.params, options);
    const [users, items] = sides.map((side, i) => ({ ...side, rank, type: given.dtypes[i]![1] }));
    const learned = { users: users!, items: items! };
    sessions.set(learned, Session.of(frame));
    return new ALSModel(this.params, learned);
  }
}

/** One side of a model, and the column of its ids. */
interface Side extends Place {
  readonly factors: Factors;
}

export function recommendations(own: Side, id: unknown, others: Side, count: number): Row[] {
  const at = lookUp(own.factors, id, own);
  const best = at === undefined ? [] : favourites(own.factors, at, others.factors, count);
  return best.map(([other, score]) => ({ [others.column]: other, rating: score }));
}

/** A row of recommendations for each id that the model knows. */
function recommending(ids: RDD<unknown>, sides: [own: Side, others: Side], count: number): DataFrame {
  wholeNumber(sides[0].stage, "the number of recommendations", count, 1);
  const session = Session.of(ids);
  const shared = session.broadcast(sides);
  const rows = ids.flatMap((id) => {
    const [own, others] = shared.value;
    const at = lookUp(own.factors, id, own);
    return at === undefined
      ? []
      : [{ [own.column]: own.factors.ids[at], recommendations: recommendations(own, id, others, count) }];
  });
  const [own, other] = sides.map(({ column, factors }) => `\`${column.replaceAll("`", "``")}\` ${factors.type}`);
  return session.createDataFrame(rows, `${own}, recommendations array<struct<${other}, rating double>>`);
}

/**
 * The factors of each user and item. Its prediction is the rating that a user would give an item. Recommendations
 * include what a user has already rated.
 */
export class ALSModel<P extends ALSParams = ALSParams, User extends Id = Id, Item extends Id = Id> extends Model<
  Rates<P>,
  Settled<ALSParams>
> {
  static {
    register("ALSModel", this);
  }

  /** @internal */
  constructor(params: object, learned: Learned) {
    super(ALS_PARAMS, params, learned);
  }

  /** @internal */
  private get sides(): [users: Side, items: Side] {
    const [{ users, items }, { userCol, itemCol }, stage] = [this.learned as Learned, this.params, this.kind];
    return [
      { stage, column: userCol, factors: users },
      { stage, column: itemCol, factors: items },
    ];
  }

  /** Each user's factors, in the order of the ids. */
  get userFactors(): { id: User; features: number[] }[] {
    return listed(this.sides[0].factors);
  }

  /** Each item's factors, in the order of the ids. */
  get itemFactors(): { id: Item; features: number[] }[] {
    return listed(this.sides[1].factors);
  }

  /** The best items for one user, best first, or none if the user is unknown. It runs at once, with no session. */
  recommendForUser(user: User, count: number): Recommendation<ItemCol<P>, Item>[] {
    wholeNumber("recommendForUser", "the number of recommendations", count, 1);
    return recommendations(this.sides[0], user, this.sides[1], count) as never;
  }

  /** The best items for every user. It scores every pair. A model that was loaded needs to be given a session. */
  recommendForAllUsers(count: number, session?: Session): ForUsers<P, User, Item> {
    return recommending(this.allOf(this.sides[0], session), this.sides, count) as never;
  }

  /** The best users for every item. It scores every pair. A model that was loaded needs to be given a session. */
  recommendForAllItems(count: number, session?: Session): ForItems<P, User, Item> {
    const [users, items] = this.sides;
    return recommending(this.allOf(items, session), [items, users], count) as never;
  }

  /** The best items for each known user in a DataFrame. It shuffles, to find the different users. */
  recommendForUserSubset<R>(
    users: Input<R, Uses<Record<UserCol<P>, "categories">, NoParams>>,
    count: number,
  ): ForUsers<P, User, Item> {
    return recommending(idsIn(users, this.sides[0]), this.sides, count) as never;
  }

  /** The best users for each known item in a DataFrame. It shuffles, to find the different items. */
  recommendForItemSubset<R>(
    items: Input<R, Uses<Record<ItemCol<P>, "categories">, NoParams>>,
    count: number,
  ): ForItems<P, User, Item> {
    const [users, own] = this.sides;
    return recommending(idsIn(items, own), [own, users], count) as never;
  }

  /** @internal */
  private allOf({ factors }: Side, session = sessions.get(this.learned as Learned)): RDD<unknown> {
    if (session instanceof Session) return session.parallelize(factors.ids);
    throw new UsageError(
      "INVALID_ARGUMENT",
      "This ALSModel was loaded, so it has no session. Pass one after the count.",
    );
  }

  /** @internal */
  steps(): Step[] {
    const [[users, items], { predictionCol, coldStartStrategy }] = [this.sides, this.params];
    const compute = (user: unknown, item: unknown): number => {
      const [at, other] = [lookUp(users.factors, user, users), lookUp(items.factors, item, items)];
      return at === undefined || other === undefined ? NaN : rating(users.factors, at, items.factors, other);
    };
    const step = { stage: this.kind, inputs: [users.column, items.column], takes: "categories" } as const;
    const predicting: Step = { ...step, output: [predictionCol, "double"], compute };
    if (coldStartStrategy === "nan") return [predicting];
    return [{ ...step, compute: (user, item) => !Number.isNaN(compute(user, item)) }, predicting];
  }
}

const listed = <T>({ ids, rank, values }: Factors): { id: T; features: number[] }[] =>
  ids.map((id, at) => ({ id: id as T, features: [...values.subarray(at * rank, (at + 1) * rank)] }));

const idsIn = (frame: unknown, { stage, column }: Side): RDD<unknown> =>
  frameOf(stage, frame)
    .select(named(column).as("id"))
    .distinct()
    .rdd.map((row) => row.id as Id);
