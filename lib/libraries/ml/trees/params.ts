/** The parameters of trees, forests and boosted trees. */
import { choice, flag, param, type Param, real, type Settled, whole } from "../base/params.js";
import { CLASSIFIER, type ClassifierParams, PREDICTOR, type PredictorParams } from "../base/predictor.js";
import type { Impurity } from "./splits.js";

export interface TreeParams {
  /** The most splits between the root and a leaf, from 0 to 30: 5 by default. */
  readonly maxDepth?: number | undefined;
  /** How many ranges each feature is cut into. A split falls between two of them. The default is 32. */
  readonly maxBins?: number | undefined;
  /** The fewest rows on each side of a split: 1 by default. */
  readonly minInstancesPerNode?: number | undefined;
  /** The least share of all the weight on each side of a split: 0 by default. */
  readonly minWeightFractionPerNode?: number | undefined;
  /** The least that a split must lower the impurity by: 0 by default. */
  readonly minInfoGain?: number | undefined;
  /** Decides the random samples: 0 by default. */
  readonly seed?: number | undefined;
}

/** How many features a node chooses among. `"3"` is a count, and `"0.3"` or `"1.0"` is a share. */
export type FeatureSubsetStrategy = "auto" | "all" | "sqrt" | "log2" | "onethird" | `${number}`;

export interface EnsembleParams extends TreeParams {
  /** The size of each tree's sample, as a share of the rows: 1 by default. */
  readonly subsamplingRate?: number | undefined;
  /** By default, a forest takes `"sqrt"` to classify and `"onethird"` for regression, and boosting takes `"all"`. */
  readonly featureSubsetStrategy?: FeatureSubsetStrategy | undefined;
}

export interface ForestParams extends EnsembleParams {
  /** How many trees to grow: 20 by default. */
  readonly numTrees?: number | undefined;
  /** Whether a tree's sample may have a row more than once, as it may by default. */
  readonly bootstrap?: boolean | undefined;
}

export interface BoostingParams extends EnsembleParams {
  /** How many trees to grow: 20 by default. */
  readonly maxIter?: number | undefined;
  /** How much each tree after the first counts: 0.1 by default. */
  readonly stepSize?: number | undefined;
}

export interface DecisionTreeClassifierParams extends ClassifierParams, TreeParams {
  /** How the mix of classes in a node is measured: `"gini"` by default. */
  readonly impurity?: "gini" | "entropy" | undefined;
}

export interface DecisionTreeRegressorParams extends PredictorParams, TreeParams {
  /** Regression has only this measure of a node. */
  readonly impurity?: "variance" | undefined;
}

export interface RandomForestClassifierParams extends DecisionTreeClassifierParams, ForestParams {}

export interface RandomForestRegressorParams extends DecisionTreeRegressorParams, ForestParams {}

export interface GBTClassifierParams extends ClassifierParams, DecisionTreeRegressorParams, BoostingParams {
  /** Classification has only this loss. */
  readonly lossType?: "logistic" | undefined;
}

export interface GBTRegressorParams extends DecisionTreeRegressorParams, BoostingParams {
  /** The error to make small: `"squared"` by default. */
  readonly lossType?: "squared" | "absolute" | undefined;
}

export type GrowthSettings = Settled<PredictorParams & EnsembleParams, "weightCol"> & { readonly impurity: Impurity };

const share = (fallback: number): Param<number> =>
  param("a number above 0 and at most 1", (value) => typeof value === "number" && value > 0 && value <= 1, fallback);

const SUBSETS: Record<string, (features: number) => number> = {
  auto: (features) => features,
  all: (features) => features,
  sqrt: Math.sqrt,
  log2: Math.log2,
  onethird: (features) => features / 3,
};

const isCount = (text: string): boolean => /^[1-9]\d*$/.test(text);

const subset = (fallback: FeatureSubsetStrategy): Param<FeatureSubsetStrategy> =>
  param(
    `one of ${Object.keys(SUBSETS).join(", ")}, a count such as "3", or a share such as "0.3"`,
    (value) =>
      typeof value === "string" && (Object.hasOwn(SUBSETS, value) || isCount(value) || (+value > 0 && +value <= 1)),
    fallback,
  );

export function featuresPerNode(strategy: FeatureSubsetStrategy, features: number): number {
  const wanted = SUBSETS[strategy]?.(features) ?? Number(strategy) * (isCount(strategy) ? 1 : features);
  return Math.min(features, Math.max(1, Math.ceil(wanted)));
}

const TREE = {
  maxDepth: whole(5, 0, 30),
  maxBins: whole(32, 2, 65_536),
  minInstancesPerNode: whole(1, 1),
  minWeightFractionPerNode: real(0, 0, 0.5),
  minInfoGain: real(0, 0),
  seed: whole(0),
};

const FOREST = {
  subsamplingRate: share(1),
  featureSubsetStrategy: subset("auto"),
  numTrees: whole(20, 1),
  bootstrap: flag(true),
};
const BOOSTING = {
  subsamplingRate: share(1),
  featureSubsetStrategy: subset("all"),
  maxIter: whole(20, 1),
  stepSize: share(0.1),
};

export const TREE_CLASSIFIER = { ...CLASSIFIER, ...TREE, impurity: choice("gini", "entropy") };
export const TREE_REGRESSOR = { ...PREDICTOR, ...TREE, impurity: choice("variance") };
export const FOREST_CLASSIFIER = { ...TREE_CLASSIFIER, ...FOREST };
export const FOREST_REGRESSOR = { ...TREE_REGRESSOR, ...FOREST };
export const GBT_CLASSIFIER = { ...CLASSIFIER, ...TREE_REGRESSOR, ...BOOSTING, lossType: choice("logistic") };
export const GBT_REGRESSOR = { ...TREE_REGRESSOR, ...BOOSTING, lossType: choice("squared", "absolute") };
