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

    /// <summary>From this many clusters in the smaller arm, cr0 is nearly right; and the robust variance.</summary>
    private const int ManyInArm = 25, FewInArm = 10;

    public static void AddTo(List<string> notes, Trial trial, AnalysisOptions options, Findings findings)
    {
        int m = trial.Clusters.Length;
        int treated = trial.TreatedClusters;
        if (findings.Weighting?.Rows.Clusters is { } weighted)
        {
            AddOptions(notes, options, weighted.Length, weighted.Count(cluster => cluster.Treated), findings);
        }
        else
        {
            AddOptions(notes, options, m, treated, findings);
        }

        AddSmallArm(notes, trial, options, Math.Min(treated, m - treated), 2 * treated < m ? "treated" : "control");
        notes.AddRange(ArmSizes.Notes(trial, options, findings));
        AddPlainVariances(notes, trial, options, findings, Math.Min(treated, m - treated));
        bool anyMixed = options.Estimators.Any(estimator => estimator.IsMixed);
        if (trial.Individuals == m && options.Family != Family.Poisson && anyMixed)
        {
            notes.Add("Every cluster has one row, so tau² cannot be told from sigma²; "
                + "the mixed model is fitted at tau² = 0.");
        }
    }

    private static void AddOptions(List<string> notes, AnalysisOptions options, int m, int treated, Findings findings)
    {
        double pi = options.Pi.Or((double)treated / m);
        bool unequal = options.Pi.HasValue ? pi != 0.5 : Math.Abs(2 * treated - m) > 1;
        if (options.IsModelBased && options.Family == Family.Gaussian && unequal)
        {
            notes.Add(Invariant(
                $"Allocation is unequal (pi = {pi:0.###}). "
                    + $"The model-based SE is robust to a wrong model only at pi = 0.5; prefer the robust SE."));
        }

        if (options.Pi.HasValue && Math.Min(Binomial.CDF(pi, m, treated), 1 - Binomial.CDF(pi, m, treated - 1)) < 0.025)
        {
            notes.Add(Invariant($"{treated} of {m} clusters treated is unlikely under pi = {pi:0.###}, "
                + $"and a wrong pi gives a wrong SE. Check it, or leave it out to use the share treated."));
        }

        notes.AddRange(LowLevel.Notes(options.Level));
        if (findings.SkippedRecommended)
        {
            notes.Add("The recommended variance, cr2, "
                + "is slow with so many individual-level covariates, and was not computed unasked.");
        }
    }

    /// <summary>Where the robust variance is the default, the recommended interval beside it says this better.</summary>
    private static void AddPlainVariances(
        List<string> notes, Trial trial, AnalysisOptions options, Findings findings, int smallerArm)
    {
        bool sparse = smallerArm < ManyInArm || findings.IrregularStrata || trial.Subgroup.HasValue;
        if (options.EffectiveVariance == Variance.Cr0 && sparse)
        {
            notes.Add("cr0 makes no allowance for what the fit takes from the residuals, so with few clusters in an arm, "
                + "a stratum or a subgroup, its interval can cover less than it says. Prefer --variance cr2.");
        }

        if (smallerArm < FewInArm && !options.Recommend && !findings.IrregularStrata && options.UsesRobust)
        {
            notes.Add(Invariant($"With fewer than {FewInArm} clusters in an arm, the robust interval can cover less ")
                + "than it says. Prefer --variance cr2.");
        }

        if (options.EffectiveVariance == Variance.Model && findings.IrregularStrata && !options.Reml
            && options.Estimators.Any(each => each.IsMixed))
        {
            notes.Add("With an intercept for each stratum, maximum likelihood makes tau² too small, "
                + "so the model-based interval can cover less than it says. Prefer the default variance.");
        }
    }

    private static void AddSmallArm(List<string> notes, Trial trial, AnalysisOptions options, int clusters, string arm)
    {
        bool unequal = clusters < UnequalShare * trial.Clusters.Length;
        if (clusters == 1)
        {
            notes.Add("One arm has a single cluster, whose own effect cannot be told from the treatment's. "
                + "Do not rely on the SE.");
        }
        else if (unequal && clusters <= TinyArm)
        {
            notes.Add(Invariant($"With only {clusters} {arm} clusters, "
                + $"every interval can cover less than it says if that arm varies more than the other."));
        }

        if (clusters is > 1 and <= SmallArm && options.Family == Family.Gaussian)
        {
            string? imbalance = unequal
                ? Invariant($"the {arm} arm has only {clusters} of the {trial.Clusters.Length} clusters")
                : null;
            AddSkewness(notes, trial, imbalance);
        }
    }

    /// <summary>
    /// In a difference of means the arms' third cumulants cancel, unless the arms differ in size or in spread. Rare
    /// events are skewed too, but a risk's variance follows from its mean, so arms of equal size need no warning.
    /// </summary>
    private static void AddSkewness(List<string> notes, Trial trial, string? unequal)
    {
        (Moments control, Moments treated) = (Moments.Of(trial, false), Moments.Of(trial, true));
        double rows = trial.Individuals;
        double skewness =
            (control.Cubes + treated.Cubes) / rows / Math.Pow((control.Squares + treated.Squares) / rows, 1.5);
        bool lopsided =
            Math.Abs(treated.Cumulant - control.Cumulant) > Lopsided * Math.Abs(treated.Cumulant + control.Cumulant);
        if (Math.Abs(skewness) > Skewed && (unequal is not null || (lopsided && !trial.IsBinary)))
        {
            notes.Add(Invariant($"The outcome is skewed (skewness {skewness:F1}), "
                + $"and {unequal ?? "more so in one arm"}. In such trials a 95% interval can cover less than it says: "
                + $"about 92% under every variance. A permutation test keeps its level under no effect."));
        }
    }

    /// <summary>One arm's sums of squares and of cubes about its mean.</summary>
    private readonly record struct Moments(double Rows, double Squares, double Cubes)
    {
        /// <summary>The third cumulant of the arm's mean, were its rows independent.</summary>
        public double Cumulant => Cubes / (Rows * Rows * Rows);

        public static Moments Of(Trial trial, bool treated)
        {
            double origin = trial.Outcome[0];
            double rows = 0, sum = 0, squares = 0, cubes = 0;
            for (int i = 0, row = 0; i < trial.Clusters.Length; row += trial.Clusters[i++].Size)
            {
                int inArm = trial.Clusters[i].Treated == treated ? trial.Clusters[i].Size : 0;
                foreach (double outcome in trial.Outcome.AsSpan(row, inArm))
                {
                    double shifted = outcome - origin;
                    rows++;
                    sum += shifted;
                    squares += shifted * shifted;
                    cubes += shifted * shifted * shifted;
                }
            }

            double mean = sum / rows;
            return new Moments(rows, squares - (sum * mean), cubes - (3 * mean * squares) + (2 * mean * mean * sum));
        }
    }
}
