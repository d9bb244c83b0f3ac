/**
 * Solves `a x = b` for a symmetric, positive definite `a`, of which only the lower triangle is read. It overwrites `a`
 * with its Cholesky factor and `b` with the answer, and gives false if there is no single answer.
 *
 * ALS solves one small system for each user and item in each round, so this allocates nothing.
 */
export function solveInPlace(a: Float64Array, b: Float64Array): boolean {
  const n = b.length;
  for (let i = 0; i < n; i++) {
    const row = i * n;
    for (let j = 0; j <= i; j++) {
      let rest = a[row + j]!;
      for (let k = 0; k < j; k++) rest -= a[row + k]! * a[j * n + k]!;
      if (j < i) a[row + j] = rest / a[j * n + j]!;
      else if (rest > 1e-14 * a[row + i]!) a[row + i] = Math.sqrt(rest);
      else return false;
    }
    for (let k = 0; k < i; k++) b[i]! -= a[row + k]! * b[k]!;
    b[i]! /= a[row + i]!;
  }
  for (let i = n - 1; i >= 0; i--) {
    for (let k = i + 1; k < n; k++) b[i]! -= a[k * n + i]! * b[k]!;
    b[i]! /= a[i * n + i]!;
  }
  return true;
}
