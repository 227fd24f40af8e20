namespace Crt;

/// <summary>Warns of a covariate that is missing clearly more often in one arm.</summary>
internal static class MissingByArm
{
    /// <summary>A large gap in the share missing needs less evidence than a small one.</summary>
    private const double LargeGap = 0.1, SmallGap = 0.02, Suggestive = 0.05, Strong = 0.002;

    /// <summary>Among the individuals who have an outcome, before any value is filled in with a mean.</summary>
    public static IEnumerable<Note> Notes(TrialData data)
    {
        int[][] clusters =
        [
            .. Enumerable.Range(0, data.Outcome.Length)
                .Where(row => !double.IsNaN(data.Outcome[row]))
                .GroupBy(row => data.Clusters[row], (_, rows) => rows.ToArray()),
        ];
        double Individuals(IEnumerable<int> rows) => rows.Sum(row => data.Trials.IsEmpty ? 1 : data.Trials[row]);
        foreach (Covariate covariate in data.Covariates)
        {
            var gap = default(ArmGap);
            foreach (int[] rows in clusters)
            {
                gap.Add(data.Treated[rows[0]], Individuals(rows.Where(covariate.IsMissing)) / Individuals(rows));
            }

            string In(bool treated)
            {
                int[] rows = [.. clusters.Where(each => data.Treated[each[0]] == treated).SelectMany(each => each)];
                return Invariant($"{Individuals(rows.Where(covariate.IsMissing)):N0} of {Individuals(rows):N0}");
            }

            double size = Math.Abs(gap.Treated - gap.Control);
            if (size >= SmallGap && gap.PValue < (size >= LargeGap ? Suggestive : Strong))
            {
                yield return NoteOn.MissingMoreInOneArm(covariate.Name, In(false), In(true));
            }
        }
    }
}
