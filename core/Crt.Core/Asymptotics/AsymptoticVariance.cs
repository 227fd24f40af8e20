using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.RootFinding;

namespace Crt;

/// <summary>
/// The supplement's limits for a constant cluster size n. Every estimator minimizes (n - 1) W + gamma n V over its
/// slopes, where W and V are the residual's variance within clusters and that of its cluster mean, averaged over the
/// arms. gamma = 1 / (1 + n lambda) is 1 for least squares on individuals; the cluster-level estimators drop W.
/// </summary>
internal sealed class AsymptoticVariance(Matrix<double> within, Matrix<double> ofMeans, int n, double pi)
{
    private const double SmallestLogGamma = -25, ScanStep = 0.125;

    private readonly int p = within.RowCount - 2;

    /// <summary>The slopes that an estimator has.</summary>
    private enum Terms
    {
        None,
        Common,
        ByArm,
    }

    public Limit Of(Estimator estimator)
    {
        Terms adjustment =
            p == 0 || !estimator.IsAdjusted ? Terms.None : estimator.HasProducts ? Terms.ByArm : Terms.Common;
        bool mixed = estimator.IsMixed;
        bool individuals = estimator.IsOnIndividuals;
        RequireIndependent(adjustment, individuals ? within + ofMeans : ofMeans);
        double gamma = mixed ? BestGamma(adjustment) : 1;
        Slopes slopes = individuals ? FitAt(gamma, adjustment) : Fit(ofMeans, adjustment);
        double sigma2 = individuals ? Rss(slopes, gamma) / n : Residual(ofMeans, slopes);

        // The influence function is A / pi (Y(1) - z'X) - (1 - A) / (1 - pi) (Y(0) - z'X) in cluster means, with
        // z = pi b_0 + (1 - pi) b_1 once ANCOVA2's centering term is taken in.
        Vector<double> z = pi * slopes.Control + (1 - pi) * slopes.Treated;
        double variance = Spread(ofMeans, z, 1) / pi + Spread(ofMeans, z, 0) / (1 - pi);
        string[] covariates = [.. Enumerable.Range(1, p).Select(c => Invariant($"x{c}"))];
        Estimator namesake = estimator == Estimator.TotalsAncova2 ? Estimator.ClusterAncova2 : estimator;
        string[] names = DesignNames.Of(namesake, covariates)[2..];
        double[] values = [.. slopes.Control.Take(p), .. (slopes.Treated - slopes.Control).Take(p)];
        return new Limit(
            estimator,
            variance,
            sigma2 / (individuals ? n * gamma : 1) / (pi * (1 - pi)),
            mixed ? sigma2 : default(Maybe<double>),
            mixed ? sigma2 * (1 / gamma - 1) / n : default(Maybe<double>),
            [.. names.Select((name, j) => new Coefficient(name, values[j]))]);
    }

    private void RequireIndependent(Terms adjustment, Matrix<double> moments) => PopulationMoments.Require(
        adjustment == Terms.None || AreIndependent(moments),
        "The covariates, or their cluster means, are constant or collinear. Leave one out.");

    private bool AreIndependent(Matrix<double> moments)
    {
        if (!moments.Diagonal().Take(p).All(variance => variance > 0))
        {
            return false;
        }

        Matrix<double> correlations =
            Matrix<double>.Build.Dense(p, p, (i, j) => moments[i, j] / Math.Sqrt(moments[i, i] * moments[j, j]));
        return correlations.Evd(Symmetricity.Symmetric).EigenValues.All(value => value.Real > 1e-11);
    }

    /// <summary>
    /// The global minimum of n log RSS - log gamma, whose slope in log gamma has the sign of n gamma V - W.
    /// </summary>
    private double BestGamma(Terms adjustment)
    {
        double Slope(double log)
        {
            Slopes slopes = FitAt(Math.Exp(log), adjustment);
            return n * Math.Exp(log) * Residual(ofMeans, slopes) / Residual(within, slopes) - 1;
        }

        PopulationMoments.Require(
            Slope(SmallestLogGamma) is < 0 and >= -1,
            "The outcome has no residual variance within clusters, so the mixed model has no limit.");
        List<double> candidates = [1];
        double above = Slope(0);
        for (double log = -ScanStep; log >= SmallestLogGamma; log -= ScanStep)
        {
            double here = Slope(log);
            if (here < 0 && above >= 0)
            {
                candidates.Add(Math.Exp(Root(Slope, log, log + ScanStep)));
            }

            above = here;
        }

        return candidates.MinBy(gamma => n * Math.Log(Rss(FitAt(gamma, adjustment), gamma)) - Math.Log(gamma));
    }

    /// <summary>
    /// Rounding can keep the slope above the accuracy asked for, in which case the last iterate is as good as any.
    /// </summary>
    private static double Root(Func<double, double> slope, double low, double high)
    {
        _ = Brent.TryFindRoot(slope, low, high, 1e-13, 100, out double root);
        return root;
    }

    private double Rss(Slopes slopes, double gamma) =>
        (n - 1) * Residual(within, slopes) + gamma * n * Residual(ofMeans, slopes);

    private Slopes FitAt(double gamma, Terms adjustment) => Fit((n - 1) * within + gamma * n * ofMeans, adjustment);

    private Slopes Fit(Matrix<double> moments, Terms adjustment)
    {
        Vector<double> Solve(int arm)
        {
            Vector<double> padded = Vector<double>.Build.Dense(p + 2);
            if (adjustment != Terms.None)
            {
                padded.SetSubVector(0, p, moments.SubMatrix(0, p, 0, p).Solve(moments.Column(p + arm, 0, p)));
            }

            return padded;
        }

        Vector<double> control = Solve(0), treated = Solve(1), pooled = (1 - pi) * control + pi * treated;
        return adjustment == Terms.ByArm ? new Slopes(control, treated) : new Slopes(pooled, pooled);
    }

    private double Residual(Matrix<double> covariance, Slopes slopes) =>
        (1 - pi) * Spread(covariance, slopes.Control, 0) + pi * Spread(covariance, slopes.Treated, 1);

    /// <summary>The variance of Y(arm) - slopes' X.</summary>
    private double Spread(Matrix<double> covariance, Vector<double> slopes, int arm)
    {
        Vector<double> contrast = -slopes;
        contrast[p + arm] = 1;
        return contrast * covariance * contrast;
    }

    /// <summary>Each arm's slopes, followed by zeros in the places of Y(0) and Y(1).</summary>
    private sealed record Slopes(Vector<double> Control, Vector<double> Treated);
}
