using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;
using MathNet.Numerics.RootFinding;

namespace Crt;

/// <summary>
/// The mixed model of a pilot's outcome on its strata, arm and covariates. sigma² comes from within the clusters.
/// With weights w = 1 / (tau² + sigma² / n) and leverages h, tau² solves REML's equation: sum w² r² = sum w (1 - h).
/// </summary>
internal sealed class PilotFit
{
    private const double Negligible = 1e-10;

    private readonly PilotSample sample;

    public PilotFit(PilotSample sample)
    {
        this.sample = sample;
        int p = sample.Covariates;
        (double rss, int rank) = Unexplained(sample.Within);
        KnowsWithin = sample.WithinDf > rank;
        Sigma2 = KnowsWithin && rss > Negligible * sample.Within[p, p] ? rss / (sample.WithinDf - rank) : 0;

        double scale = Sigma2 + sample.Clusters.Max(cluster => Math.Pow(cluster.Outcome, 2));
        Regression loose = At(scale > 0 ? 1e4 * scale : 1);
        Problem.Require(
            loose.Df > 0.5,
            Cause.TooFewClusters,
            $"The pilot's arms, strata and cluster-level covariates use up all its clusters, "
                + $"so none is left to show how clusters differ. Use fewer covariates or strata.");
        Problem.Require(
            loose.MeanSquare > 1e-20,
            Cause.PerfectFit,
            $"The pilot's arms, strata and covariates fit its clusters' means exactly, "
                + $"which leaves no variation to resample.");
        Tau2 = Sigma2 == 0 ? 1e4 * scale * loose.MeanSquare : SolveTau2(1e4 * scale);
        Best = At(Tau2);
    }

    /// <summary>Whether the clusters have enough rows to tell the variance within them.</summary>
    public bool KnowsWithin { get; }

    public double Sigma2 { get; }

    public double Tau2 { get; }

    public double Icc => Tau2 / (Tau2 + Sigma2);

    public Regression Best { get; }

    /// <summary>
    /// 1, unless the clusters' means vary less than sigma² / n. The shortfall is kept, or the variance would be biased.
    /// </summary>
    public double Dispersion => Best.Dispersion;

    /// <summary>
    /// Those of a chi-square with the variance of the residuals' mean square, which heavy tails raise.
    /// </summary>
    public double EffectiveDf
    {
        get
        {
            Vector<double> squares = Best.Residuals.PointwisePower(2);
            double kurtosis = squares.Count * (squares * squares) / Math.Pow(squares.Sum(), 2) - 3;
            return 2 / (2 / Best.Df + Math.Max(0, kurtosis) / squares.Count);
        }
    }

    /// <summary>The residual variance of the mean of a cluster of this size.</summary>
    public double VarianceOfMean(double size) => Dispersion * (Tau2 + Sigma2 / size);

    /// <summary>
    /// A generalized inverse, which drops what is negligible beside <paramref name="magnitudes"/>, and the rank.
    /// </summary>
    public static (Matrix<double> Inverse, int Rank) Invert(Matrix<double> moments, Vector<double> magnitudes)
    {
        Matrix<double> scaling =
            Matrix<double>.Build.DenseOfDiagonalVector(magnitudes.Map(size => size > 0 ? 1 / Math.Sqrt(size) : 0));
        Evd<double> eigen = (scaling * moments * scaling).Evd(Symmetricity.Symmetric);
        Vector<double> inverted = eigen.D.Diagonal().Map(value => value > Negligible ? 1 / value : 0);
        Matrix<double> basis = scaling * eigen.EigenVectors;
        Matrix<double> inverse = basis * Matrix<double>.Build.DenseOfDiagonalVector(inverted) * basis.Transpose();
        return (inverse, inverted.Count(value => value > 0));
    }

    /// <summary>The residual sum of squares of the last variable on the others, and their rank.</summary>
    private static (double Rss, int Rank) Unexplained(Matrix<double> products)
    {
        int p = products.RowCount - 1;
        Vector<double> magnitudes = products.Diagonal();
        magnitudes[p] = 0;
        (Matrix<double> inverse, int rank) = Invert(products, magnitudes);
        return (products[p, p] - products.Row(p) * inverse * products.Column(p), rank);
    }

    private double SolveTau2(double high) => At(0).Dispersion <= 1
        ? 0
        : Sigma2 * (Math.Exp(Bisection.FindRoot(
            log => At(Sigma2 * (Math.Exp(log) - 1)).Dispersion - 1, 0, Math.Log(1 + high / Sigma2), 1e-8, 200)) - 1);

    private Regression At(double tau2)
    {
        int p = sample.Covariates;
        Vector<double> weights = sample.Each(cluster => 1 / (tau2 + Sigma2 / cluster.Size));
        Vector<double> roots = weights.PointwiseSqrt();
        Vector<double>[] columns =
        [
            .. Enumerable.Range(0, p).Select(v => sample.Each(cluster => cluster.Means[v])),
            sample.Each(cluster => cluster.Treated ? 1 : 0),
        ];
        Vector<double> Whitened(Vector<double> column) => sample.WithinStrata(column, weights).PointwiseMultiply(roots);
        Matrix<double> design = Matrix<double>.Build.DenseOfColumnVectors(columns.Select(Whitened));
        Vector<double> outcome = Whitened(sample.Each(cluster => cluster.Outcome));

        // The arm takes the outcome's place among the products, and does not vary within clusters.
        Matrix<double> within = sample.Within * (Sigma2 > 0 ? 1 / Sigma2 : 0);
        Vector<double> withOutcome = within.Column(p);
        within.ClearRow(p);
        within.ClearColumn(p);
        withOutcome[p] = 0;

        Vector<double> magnitudes =
            within.Diagonal().MapIndexed((v, own) => own + columns[v].PointwisePower(2) * weights, Zeros.Include);
        Matrix<double> inverse = Invert(design.TransposeThisAndMultiply(design) + within, magnitudes).Inverse;
        Vector<double> coefficients = inverse * (design.TransposeThisAndMultiply(outcome) + withOutcome);
        Vector<double> leverages = (design * inverse).PointwiseMultiply(design).RowSums()
            + weights.PointwiseDivide(sample.StratumTotals(weights));
        Vector<double> residuals = outcome - design * coefficients;
        return new Regression(weights, design, magnitudes, coefficients, inverse, residuals, leverages);
    }

    /// <summary>Generalized least squares at one tau². The columns are the covariates and then the arm.</summary>
    /// <param name="Weights">One for each cluster.</param>
    /// <param name="Design">The clusters' means, centered within strata and times the root of their weight.</param>
    /// <param name="Magnitudes">The columns' sums of squares before they were centered.</param>
    /// <param name="Coefficients">One for each column.</param>
    /// <param name="Covariance">That of the coefficients, if the dispersion is 1.</param>
    /// <param name="Residuals">The clusters', times the root of their weight.</param>
    /// <param name="Leverages">The clusters'.</param>
    internal sealed record Regression(
        Vector<double> Weights,
        Matrix<double> Design,
        Vector<double> Magnitudes,
        Vector<double> Coefficients,
        Matrix<double> Covariance,
        Vector<double> Residuals,
        Vector<double> Leverages)
    {
        public double Df => Leverages.Count - Leverages.Sum();

        public double MeanSquare => Residuals * Residuals / Df;

        /// <summary>What each cluster tells of tau²: w (1 - h).</summary>
        public Vector<double> Information => Weights.PointwiseMultiply(1 - Leverages);

        public double Dispersion => Residuals.PointwisePower(2) * Weights / Information.Sum();
    }
}
