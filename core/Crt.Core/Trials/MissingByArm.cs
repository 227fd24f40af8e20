using System.Runtime.InteropServices;

namespace Crt;

/// <summary>Warns of a covariate that is missing clearly more often in one arm.</summary>
internal static class MissingByArm
{
    /// <summary>A large gap in the share missing needs less evidence than a small one.</summary>
    private const double LargeGap = 0.1, SmallGap = 0.02, Suggestive = 0.05, Strong = 0.002;

    /// <summary>Among the individuals who have an outcome, before any value is filled in with a mean.</summary>
    public static Note? In(TrialData data, Covariate covariate)
    {
        Dictionary<string, (bool Treated, double All, double Missing)> clusters = [];
        for (int row = 0, rows = covariate.MissingRows > 0 ? covariate.Rows : 0; row < rows; row++)
        {
            double count = double.IsNaN(data.Outcome[row]) ? 0 : data.Trials.IsEmpty ? 1 : data.Trials[row];
            ref var own = ref CollectionsMarshal.GetValueRefOrAddDefault(clusters, data.Clusters[row], out _);
            own = (data.Treated[row], own.All + count, own.Missing + (covariate.IsMissing(row) ? count : 0));
        }

        var gap = default(ArmGap);
        foreach ((bool treated, double all, double missing) in clusters.Values.Where(own => own.All > 0))
        {
            gap.Add(treated, missing / all);
        }

        string Arm(bool treated) => Invariant(
            $"{clusters.Values.Sum(own => own.Treated == treated ? own.Missing : 0):N0} "
                + $"of {clusters.Values.Sum(own => own.Treated == treated ? own.All : 0):N0}");
        double size = Math.Abs(gap.Treated - gap.Control);
        return size >= SmallGap && gap.PValue < (size >= LargeGap ? Suggestive : Strong)
            ? NoteOn.MissingMoreInOneArm(covariate.Name, Arm(false), Arm(true))
            : null;
    }
}
