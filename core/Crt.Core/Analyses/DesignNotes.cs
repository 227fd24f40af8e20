using System.Numerics;
using System.Runtime.InteropServices;
using MathNet.Numerics.Distributions;

namespace Crt;

/// <summary>Warns of the designs, outcomes and options under which an interval covers less than it seems to.</summary>
internal static class DesignNotes
{
    /// <summary>
    /// With no more clusters in the smaller arm, no variance holds its level if that arm varies more.
    /// </summary>
    private const int TinyArm = 5;

    /// <summary>
    /// Skewness matters up to this many clusters in the smaller arm, if it has under this share of them.
    /// </summary>
    private const int SmallArm = 30;
    private const double UnequalShare = 0.42, Skewed = 2;

    /// <summary>Or if one arm's third cumulant is three times the other's.</summary>
    private const double Lopsided = 0.5;

    /// <summary>With so many in the smaller arm, a plain sandwich is nearly right; and the robust one.</summary>
    private const int ManyInArm = 25, FewInArm = 10;

    /// <summary>Cluster sizes differ clearly by arm beyond this ratio of means, and below this p-value.</summary>
    private const double Uneven = 1.2, Unlikely = 0.01;

    public static Note?[] Of(Trial trial, AnalysisOptions options, Findings findings)
    {
        (int m, int treated) = (trial.Clusters.Length, trial.TreatedClusters);
        (int smaller, string arm) = 2 * treated < m ? (treated, "treated") : (m - treated, "control");
        bool unequal = smaller < UnequalShare * m, adjusted = findings.IrregularStrata;
        bool sparse = smaller < ManyInArm || adjusted || trial.Subgroup.HasValue;
        bool mixed = options.Estimators.Any(estimator => estimator.IsMixed);
        Variance variance = options.EffectiveVariance;
        bool plainSandwich = variance != Variance.Robust && !variance.IsModelBased && !variance.AllowsForLeverage;
        return
        [
            .. findings.Weighting?.Rows.Clusters is { } weighted
                ? Allocation(options, weighted.Length, weighted.Count(cluster => cluster.Treated))
                : Allocation(options, m, treated),
            findings.SkippedRecommended ? NoteOn.RecommendedSkipped() : null,
            smaller == 1 ? NoteOn.SingleClusterArm()
                : unequal && smaller <= TinyArm ? NoteOn.SmallArm(smaller, arm)
                : null,
            smaller is > 1 and <= SmallArm && options.Family == Family.Gaussian && Skewness(trial, unequal) is { } skew
                ? NoteOn.SkewedOutcome(skew, unequal ? arm : null, smaller, m)
                : null,
            SizeGap(trial) is { } gap
                ? NoteOn.SizesDifferByArm(gap.Control, gap.Treated, !adjusted && options.UsesRobust)
                : null,
            plainSandwich && sparse ? NoteOn.PlainSandwich(variance) : null,

            // Where the robust variance is the default, the recommended interval beside it says this better.
            smaller < FewInArm && !options.Recommend && !adjusted && options.UsesRobust
                ? NoteOn.RobustWithFewClusters(FewInArm)
                : null,
            variance == Variance.Model && adjusted && !options.Reml && mixed ? NoteOn.ModelSeWithStrata() : null,
            trial.Individuals == m && options.Family != Family.Poisson && mixed ? NoteOn.OneRowInEachCluster() : null,
        ];
    }

    /// <summary>The arms' mean cluster sizes if they differ by more than randomization explains.</summary>
    public static ArmGap? SizeGap(Trial trial)
    {
        var gap = default(ArmGap);
        for (int i = 0, first = 0; i < trial.Clusters.Length; first += trial.Clusters[i++].Size)
        {
            int rows = trial.Clusters[i].Size;
            gap.Add(trial.Clusters[i].Treated, trial.Trials.IsEmpty ? rows : trial.Trials.Slice(first, rows).Sum());
        }

        bool far = Math.Max(gap.Control, gap.Treated) > Uneven * Math.Min(gap.Control, gap.Treated);
        return far && gap.PValue < Unlikely ? gap : null;
    }

    private static Note?[] Allocation(AnalysisOptions options, int m, int treated)
    {
        double pi = options.Pi.Or((double)treated / m);
        bool unequal = options.Pi.HasValue ? pi != 0.5 : Math.Abs(2 * treated - m) > 1;
        return
        [
            options.IsModelBased && options.Family == Family.Gaussian && unequal ? NoteOn.UnequalAllocation(pi) : null,
            options.Pi.HasValue && Math.Min(Binomial.CDF(pi, m, treated), 1 - Binomial.CDF(pi, m, treated - 1)) < 0.025
                ? NoteOn.UnlikelyPi(treated, m, pi)
                : null,
        ];
    }

    /// <summary>
    /// In a difference of means the arms' third cumulants cancel, unless the arms differ in size or in spread. Rare
    /// events are skewed too, but a risk's variance follows from its mean, so arms of equal size need no warning.
    /// </summary>
    private static double? Skewness(Trial trial, bool unequal)
    {
        (Moments control, Moments treated) = (Moments.Of(trial, false), Moments.Of(trial, true));
        double rows = trial.Individuals;
        double skewness =
            (control.Cubes + treated.Cubes) / rows / Math.Pow((control.Squares + treated.Squares) / rows, 1.5);
        bool lopsided =
            Math.Abs(treated.Cumulant - control.Cumulant) > Lopsided * Math.Abs(treated.Cumulant + control.Cumulant);
        return Math.Abs(skewness) > Skewed && (unequal || (lopsided && !trial.IsBinary)) ? skewness : null;
    }

    /// <summary>One arm's sums of squares and of cubes about its mean.</summary>
    private readonly record struct Moments(double Rows, double Squares, double Cubes)
    {
        /// <summary>The third cumulant of the arm's mean, were its rows independent.</summary>
        public double Cumulant => Cubes / (Rows * Rows * Rows);

        public static Moments Of(Trial trial, bool treated)
        {
            double origin = trial.Outcome[0], rows = 0, sum = 0, squares = 0, cubes = 0;
            Vector<double> firsts = default, seconds = default, thirds = default;
            for (int i = 0, row = 0; i < trial.Clusters.Length; row += trial.Clusters[i++].Size)
            {
                int inArm = trial.Clusters[i].Treated == treated ? trial.Clusters[i].Size : 0;
                ReadOnlySpan<double> outcomes = trial.Outcome.AsSpan(row, inArm);
                foreach (Vector<double> some in MemoryMarshal.Cast<double, Vector<double>>(outcomes))
                {
                    Vector<double> y = some - new Vector<double>(origin);
                    (firsts, seconds, thirds) = (firsts + y, seconds + y * y, thirds + y * y * y);
                }

                foreach (double outcome in outcomes[^(inArm % Vector<double>.Count)..])
                {
                    double y = outcome - origin;
                    (sum, squares, cubes) = (sum + y, squares + y * y, cubes + y * y * y);
                }

                rows += inArm;
            }

            (sum, squares) = (sum + Vector.Sum(firsts), squares + Vector.Sum(seconds));
            cubes += Vector.Sum(thirds);
            double mean = sum / rows;
            return new Moments(rows, squares - (sum * mean), cubes - (3 * mean * squares) + (2 * mean * mean * sum));
        }
    }
}
