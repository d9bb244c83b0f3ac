/** Trains a linear regression. */
import { type ActionOptions, LimitError } from "../../../index.js";
import type { Training } from "../base/blocks.js";
import type { Settled } from "../base/params.js";
import { productsOf } from "../statistics/covariance.js";
import { deviations, momentsOf } from "../statistics/moments.js";
import { ElasticNet, type ElasticNetParams, type Lines, SOLVED } from "./elastic-net.js";
import { inner, type Slope } from "./minimize.js";

/** Up to here, Spark's default solver is the normal one. */
const MOST_FOR_NORMAL = 4096;
/** Beyond this, a square of products for each partition costs more than iterating does. */
const MOST_BY_DEFAULT = 1024;
/** A feature of which the others leave less than this share unexplained is taken to repeat them. */
const LEAST_PIVOT = 1e-13;

/** The mean products of the centred features and label. They hold all that the squared loss depends on. */
type Products = readonly Float64Array[];

/** The last place of a line is the intercept, where `products` has the label. The best intercept is known. */
function lossFrom(products: Products, model: Float64Array): Slope {
  const weights = model.with(-1, -1);
  const gradient = Float64Array.from(products, (row) => inner(row, weights));
  return { value: inner(gradient, weights) / 2, gradient: gradient.with(-1, 0) };
}

/** Solves the normal equations in the net's coordinates. `undefined` if they have no single answer. */
async function solve(products: Products, { unit, l2, labelScale }: ElasticNet): Promise<number[] | undefined> {
  const { CholeskyDecomposition, Matrix } = await import("ml-matrix");
  const factors = unit.slice(0, -1).map((one) => one / labelScale);
  const square = Array.from(factors, (factor, j) =>
    factors.map((other, k) => factor * other * products[j]![k]! + (j !== k ? 0 : factor === 0 ? 1 : l2[j]!)),
  );
  const cholesky = new CholeskyDecomposition(new Matrix(square));
  if (!cholesky.lowerTriangularMatrix.diag().every((root) => root * root > LEAST_PIVOT)) return undefined;
  const targets = Array.from(factors, (factor, j) => (factor * products[j]!.at(-1)!) / labelScale);
  return cholesky.solve(Matrix.columnVector(targets)).to1DArray();
}

export async function leastSquares(
  stage: string,
  training: Training,
  params: Settled<ElasticNetParams> & { readonly solver: string; readonly featuresCol: string },
  options: ActionOptions,
): Promise<Lines> {
  const [{ blocks, size, totalWeight }, { solver, fitIntercept }] = [training, params];
  if (solver === "normal" && size > MOST_FOR_NORMAL) {
    const message = `The normal solver takes at most ${MOST_FOR_NORMAL} features, but there are ${size}. Set solver to "l-bfgs".`;
    throw new LimitError("TOO_MANY_FEATURES", message);
  }
  const place = { stage, column: params.featuresCol };
  const features = await momentsOf(blocks, place, options);
  const labels = await momentsOf(
    blocks.map((block) => ({ ...block, size: 1, values: block.labels, sparse: null })),
    place,
    options,
  );
  // Spark's two solvers differ in this, and so in what a penalty means.
  const spread = solver === "l-bfgs" || size > MOST_FOR_NORMAL ? "sample" : "population";
  const [mean, deviation] = [labels.mean[0]!, deviations(labels, spread)[0]!];
  if (deviation === 0 && (fitIntercept || mean === 0))
    return { coefficients: [new Float64Array(size)], intercepts: [mean], summary: SOLVED };

  const net = new ElasticNet(
    stage,
    training,
    params,
    features,
    deviations(features, spread),
    deviation || Math.abs(mean),
  );
  if (solver === "l-bfgs" || (solver === "auto" && size > MOST_BY_DEFAULT))
    return net.search(net.passes("squared", options), [mean]);

  const centre = Float64Array.from([...net.centre, fitIntercept ? mean : 0]);
  const sum = await productsOf(blocks, centre, options);
  const products = Array.from(centre, (_, j) => centre.map((_, k) => sum(j, k) / totalWeight));
  if (net.l1.every((penalty) => penalty === 0)) {
    const solution = await solve(products, net);
    if (solution) return net.linesAt(Float64Array.from([...solution, mean / net.labelScale]), SOLVED);
    const message = `Some features of this ${stage} repeat others, so many sets of coefficients fit equally well. Set regParam, or drop those features.`;
    training.session.warn("COLLINEAR_FEATURES", message);
  }
  return net.search((model) => lossFrom(products, model), [mean]);
}
