namespace Crt;

/// <summary>
/// How many clusters each stratum treats. The total is the whole number nearest to pi times the clusters. Each stratum
/// has its own share rounded down, and the places left go to the largest remainders. Lots decide every tie.
/// </summary>
internal static class Apportionment
{
    /// <summary>Pi is taken in millionths, so that remainders are whole numbers and tie exactly.</summary>
    private const long Whole = 1_000_000;

    /// <param name="names">Each cluster's stratum, with a stratum's clusters together.</param>
    /// <param name="options">Pi and the seed.</param>
    public static AllocationStratum[] Of(string[] names, RandomizationOptions options)
    {
        Lots lots = Lots.ForRounding(options.Seed);
        long share = (long)Math.Round(options.Pi * Whole);
        int total = (int)((share * names.Length + Whole / 2 - lots.Below(2)) / Whole);
        AnalysisOptions.Require(
            total > 0 && total < names.Length,
            $"With pi = {options.Pi}, one arm would have none of the {names.Length} clusters. "
                + $"Choose a pi nearer to 0.5.");

        AllocationStratum RoundedDown(string name, int start, int size) =>
            new(name, start, size, (int)(share * size / Whole));
        AllocationStratum[] strata =
        [
            .. names.Index()
                .GroupBy(cluster => cluster.Item)
                .Select(members => RoundedDown(members.Key, members.First().Index, members.Count())),
        ];
        long[] tickets = Array.ConvertAll(strata, _ => lots.Below(long.MaxValue));
        int[] favoured =
        [
            .. Enumerable.Range(0, strata.Length)
                .OrderByDescending(s => share * strata[s].Size % Whole)
                .ThenBy(s => tickets[s])
                .Take(total - strata.Sum(stratum => stratum.Treated)),
        ];
        Array.ForEach(favoured, s => strata[s] = strata[s] with { Treated = strata[s].Treated + 1 });
        return strata;
    }
}
