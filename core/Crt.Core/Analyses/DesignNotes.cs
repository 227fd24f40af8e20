using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace Crt;

/// <summary>Warns of the designs, outcomes and options under which an interval covers less than it seems to.</summary>
internal static class DesignNotes
{
    /// <summary>With no more clusters in the smaller arm, no variance holds its level if that arm varies more.</summary>
    private const int TinyArm = 4;

    /// <summary>Skewness matters up to this many clusters in the smaller arm, if it has under this share of them.</summary>
    private const int SmallArm = 30;
    private const double UnequalShare = 0.42, Skewed = 2;

    public static void AddTo(List<string> notes, Trial trial, AnalysisOptions options, Findings findings)
    {
        int m = trial.Clusters.Length;
        int treated = trial.TreatedClusters;
        AddOptions(notes, options, m, treated, findings);
        AddSmallArm(notes, trial, Math.Min(treated, m - treated), 2 * treated < m ? "treated" : "control");
        if (trial.Individuals == m && options.Estimators.Any(estimator => estimator.IsMixed))
        {
            notes.Add("Every cluster has one row, so tau² cannot be told from sigma²; the mixed model is fitted at tau² = 0.");
        }
    }

    private static void AddOptions(List<string> notes, AnalysisOptions options, int m, int treated, Findings findings)
    {
        double pi = options.Pi.Or((double)treated / m);
        if (options.IsModelBased && (options.Pi.HasValue ? pi != 0.5 : Math.Abs(2 * treated - m) > 1))
        {
            notes.Add(Invariant(
                $"Allocation is unequal (pi = {pi:0.###}). The model-based SE is robust to a wrong model only at pi = 0.5; prefer the robust SE."));
        }

        if (options.Pi.HasValue && Math.Min(Binomial.CDF(pi, m, treated), 1 - Binomial.CDF(pi, m, treated - 1)) < 0.025)
        {
            notes.Add(Invariant($"{treated} of {m} clusters treated is unlikely under pi = {pi:0.###}, and a wrong pi gives a wrong SE. ")
                + "Check it, or leave it out to use the share treated.");
        }

        if (options.Side * options.NullEffect > 0)
        {
            double mirrored = options.Natural(-options.NullEffect);
            notes.Add("The margin lies on the better side of no effect, so this tests superiority by that much. "
                + Invariant($"For non-inferiority it lies on the worse side, as {mirrored:G4} does."));
        }

        notes.AddRange(LowLevel.Notes(options.Level));
        if (findings.SkippedRecommended)
        {
            notes.Add("The recommended variance, cr2, is slow with so many individual-level covariates, and was not computed unasked.");
        }
    }

    private static void AddSmallArm(List<string> notes, Trial trial, int clusters, string arm)
    {
        bool unequal = clusters < UnequalShare * trial.Clusters.Length;
        if (clusters == 1)
        {
            notes.Add("One arm has a single cluster, whose own effect cannot be told from the treatment's. Do not rely on the SE.");
        }
        else if (unequal && clusters <= TinyArm)
        {
            notes.Add(Invariant($"With only {clusters} {arm} clusters, every interval can cover less than it says if that arm varies more than the other."));
        }

        if (unequal && clusters is > 1 and <= SmallArm && Skewness(trial) is var skewness && Math.Abs(skewness) > Skewed)
        {
            notes.Add(Invariant($"The outcome is skewed (skewness {skewness:F1}) and the {arm} arm has only {clusters} of the {trial.Clusters.Length} clusters. ")
                + "In such trials a 95% interval covers about 92% under every variance. A permutation test keeps its level under no effect.");
        }
    }

    /// <summary>Of each outcome's distance from its own arm's mean.</summary>
    private static double Skewness(Trial trial)
    {
        IEnumerable<double> Centered(bool treated)
        {
            double mean = trial.OutcomesIn(treated).Average();
            return trial.OutcomesIn(treated).Select(outcome => outcome - mean);
        }

        return Centered(false).Concat(Centered(true)).Skewness();
    }
}
