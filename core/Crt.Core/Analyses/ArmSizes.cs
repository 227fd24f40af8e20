namespace Crt;

/// <summary>Warns of cluster sizes that differ by arm, which randomization alone would leave alike.</summary>
internal static class ArmSizes
{
    /// <summary>They differ clearly beyond this ratio of their means, and below this p-value.</summary>
    private const double Uneven = 1.2, Unlikely = 0.01;

    /// <summary>The arms' mean numbers of individuals in a cluster, if they differ clearly.</summary>
    public static ArmGap? Gap(Trial trial)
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

    public static string[] Notes(Trial trial, AnalysisOptions options, Findings findings) =>
        Gap(trial) is { } gap ? [Note(gap, options, findings)] : [];

    private static string Note(ArmGap gap, AnalysisOptions options, Findings findings)
    {
        bool robust = !findings.IrregularStrata && options.UsesRobust;
        return Invariant($"Cluster sizes differ by arm: on average {gap.Control:#,0.#} individuals with an outcome "
                + $"under control, and {gap.Treated:#,0.#} under treatment. ")
            + "If the arm affected who was recruited or followed up, the estimate can be biased."
            + (robust ? " The robust variance also assumes that the arms' sizes are alike; use --variance cr2." : "");
    }
}
