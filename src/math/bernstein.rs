//! The Bernstein basis, whose coefficients bound a polynomial from both sides.

/// The Bernstein coefficients over `[-1, 1]` of the powers `x^0 ..= x^degree`: entry `[i][k]`
/// belongs to `x^k`. All lie in `[-1, 1]`, and up to degree 50 each is rounded once.
pub fn from_powers(degree: usize) -> Vec<Vec<f64>> {
    // The blossom of x^k at i ones and (degree - i) minus ones is their k-th elementary
    // symmetric function, divided by its number of terms.
    let symmetric = |ones: usize| {
        let mut sums = vec![0.0; degree + 1];
        sums[0] = 1.0;
        for argument in 0..degree {
            let sign = if argument < ones { 1.0 } else { -1.0 };
            for k in (1..=degree).rev() {
                sums[k] += sign * sums[k - 1];
            }
        }
        sums
    };
    let terms = symmetric(degree);
    (0..=degree).map(|i| symmetric(i).iter().zip(&terms).map(|(s, n)| s / n).collect()).collect()
}
