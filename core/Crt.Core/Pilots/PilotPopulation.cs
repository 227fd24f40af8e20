using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.RootFinding;
using MathNet.Numerics.Statistics;

namespace Crt;

/// <summary>
/// The clusters that a pilot stands for. A fit leaves residuals that are too small and a fitted part that is too large,
/// so the residuals are scaled up to their unbiased variance, and each fitted part down by what chance would have
/// fitted. A cluster's mean of a variable is its center plus its deviation times sqrt(ICC + (1 - ICC) / n); the outcome
/// also gets the covariates' share, and any one of the residuals on the same scale as its deviation.
/// </summary>
internal sealed class PilotPopulation
{
    public PilotPopulation(PilotSample sample)
    {
        (Sample, Fit) = (sample, new PilotFit(sample));
        int m = sample.Clusters.Length, p = sample.Covariates;
        Centers = Matrix<double>.Build.Dense(m, p + 1);
        Deviations = Matrix<double>.Build.Dense(m, p + 1);
        Iccs = Vector<double>.Build.Dense(p + 1);
        Vector<double> unexplained =
            sample.Each(cluster => cluster.Outcome - (cluster.Treated ? Fit.Best.Coefficients[p] : 0));
        for (int v = 0; v < p; v++)
        {
            unexplained -= Fit.Best.Coefficients[v] * AddCovariate(v);
        }

        double variance = Fit.Tau2 + Fit.Sigma2;
        Dispersions = Shortfalls();
        (Vector<double> context, double share) = Context();
        Iccs[p] = Fit.Icc;
        Centers.SetColumn(p, StratumLevels(unexplained));
        context = Scaled(context, share * variance, sample.IsStratified ? sample.BetweenDf : m);
        Deviations.SetColumn(p, context.PointwiseMultiply(Dispersions.PointwiseSqrt()));
        Slopes = ShrunkSlopes();

        Vector<double> residuals = Vector<double>.Build.DenseOfEnumerable(
            Fit.Best.Residuals.Zip(Fit.Best.Leverages)
                .Where(cluster => cluster.Second < 1 - 1e-6)
                .Select(cluster => cluster.First / Math.Sqrt(1 - cluster.Second)));
        Residuals = Scaled(residuals - residuals.Mean(), (1 - share) * variance, residuals.Count);
    }

    public PilotSample Sample { get; }

    public PilotFit Fit { get; }

    /// <summary>A row for each cluster, and a column for each variable.</summary>
    public Matrix<double> Centers { get; }

    /// <inheritdoc cref="Centers"/>
    public Matrix<double> Deviations { get; }

    /// <summary>One for each variable, within strata.</summary>
    public Vector<double> Iccs { get; }

    /// <summary>One for each covariate.</summary>
    public double[] Slopes { get; }

    public Vector<double> Residuals { get; }

    /// <summary>The share of the residuals' variance that each cluster has.</summary>
    public Vector<double> Dispersions { get; }

    private static Vector<double> Scaled(Vector<double> values, double variance, int divisor) =>
        values * values > 0 ? values * Math.Sqrt(variance * divisor / (values * values)) : values;

    /// <summary>The factor that takes chance's part out of a sum of squares.</summary>
    private static double Shrinkage(double squares, double chance) =>
        squares > chance ? Math.Sqrt(1 - chance / squares) : 0;

    /// <summary>
    /// A dispersion below 1 stands for a negative tau², which would show in the large clusters. So a cluster's is
    /// exp(-k n), with the k that gives the fit's on average.
    /// </summary>
    private Vector<double> Shortfalls()
    {
        Vector<double> sizes = Sample.Each(cluster => cluster.Size), information = Fit.Best.Information.Normalize(1);
        Vector<double> At(double k) => (-k * sizes).PointwiseExp();
        double wanted = Fit.Dispersion;
        return Fit.Tau2 > 0 || wanted >= 1
            ? At(0)
            : At(Bisection.FindRoot(k => At(k) * information - wanted, 0, 1 - Math.Log(wanted), 1e-12, 200));
    }

    /// <summary>
    /// Fills in a covariate's center, deviations and ICC, and returns its means less their stratum's.
    /// </summary>
    private Vector<double> AddCovariate(int v)
    {
        int m = Sample.Clusters.Length;
        Vector<double> means = Sample.Each(cluster => cluster.Means[v]);
        Vector<double> inverseSizes = Sample.Each(cluster => 1.0 / cluster.Size);
        Vector<double> centered = Sample.WithinStrata(means, Vector<double>.Build.Dense(m, 1));
        double within = Sample.Within[v, v] / Math.Max(1, Sample.WithinDf);
        double between = Math.Max(0, centered * centered / Sample.BetweenDf - within * inverseSizes.Mean());
        double icc = Iccs[v] = within > 0 ? between / (between + within) : 1;

        // Clusters drawn one by one have the variance with divisor m; those of a stratum drawn whole keep theirs.
        double inflation = Sample.IsStratified ? 1 : Math.Sqrt(m / (m - 1.0));
        Centers.SetColumn(v, means - centered);
        Deviations.SetColumn(v, inflation * centered.PointwiseDivide((icc + (1 - icc) * inverseSizes).PointwiseSqrt()));
        return centered;
    }

    /// <summary>
    /// A slope that only the clusters' means inform is partly chance; one known from within clusters is kept.
    /// </summary>
    private double[] ShrunkSlopes()
    {
        int p = Sample.Covariates;
        bool OfCluster(int v) => v < p && (Sample.Within[v, v] == 0 || Fit.Sigma2 == 0);
        Matrix<double> columns = Fit.Best.Design.MapIndexed((_, v, value) => OfCluster(v) ? value : 0);
        Vector<double> fitted = columns * Fit.Best.Coefficients;
        double chance = Fit.Dispersion * (Fit.Best.Covariance * columns.TransposeThisAndMultiply(columns)).Trace();
        double shrinkage = Shrinkage(fitted * fitted, chance);
        return [.. Fit.Best.Coefficients.Take(p).Select((slope, v) => OfCluster(v) ? shrinkage * slope : slope)];
    }

    /// <summary>Each cluster's stratum's level of the outcome, around 0.</summary>
    private Vector<double> StratumLevels(Vector<double> unexplained)
    {
        int strata = Sample.Strata.Length;
        if (strata == 1)
        {
            return 0 * unexplained;
        }

        Vector<double> levels = unexplained - Sample.WithinStrata(unexplained, Fit.Best.Weights);
        Vector<double> shares = 1 / (strata * Sample.StratumTotals(Sample.Each(_ => 1)));
        levels -= levels * shares;
        double spread = levels.PointwisePower(2) * shares, unbiased = spread * strata / (strata - 1);
        double chance = Fit.Dispersion * (1 / Sample.StratumTotals(Fit.Best.Weights)) * shares;
        return levels * Math.Sqrt(strata / (strata - 1.0)) * Shrinkage(unbiased, chance);
    }

    /// <summary>
    /// What the clusters' sizes and covariate means explain of the residuals, which a cluster-level estimator can use,
    /// and its share of their variance beyond chance. It counts only if half the degrees of freedom are left to judge
    /// it.
    /// </summary>
    private (Vector<double> Pattern, double Share) Context()
    {
        PilotFit.Regression fit = Fit.Best;
        Vector<double> sizes = Sample.Each(cluster => cluster.Size);
        Vector<double> whitened =
            Sample.WithinStrata(sizes, fit.Weights).PointwiseMultiply(fit.Weights.PointwiseSqrt());
        Matrix<double> design = fit.Design.InsertColumn(0, whitened);
        Vector<double> magnitudes =
            Vector<double>.Build.DenseOfEnumerable(fit.Magnitudes.Prepend(sizes.PointwisePower(2) * fit.Weights));
        (Matrix<double> inverse, int rank) = PilotFit.Invert(design.TransposeThisAndMultiply(design), magnitudes);
        Vector<double> coefficients = inverse * design.TransposeThisAndMultiply(fit.Residuals);
        Vector<double> left = fit.Residuals - design * coefficients;
        double df = Sample.BetweenDf - rank;
        bool judged = df >= fit.Df / 2 && df < fit.Df - 0.5;

        // The last column is the arm, which a new trial assigns afresh.
        coefficients[^1] = 0;
        return (design * coefficients, judged ? Math.Max(0, 1 - left * left / df / fit.MeanSquare) : 0);
    }
}
