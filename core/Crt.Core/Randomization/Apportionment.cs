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
        long share = Share(options);
        int total = Total(share, names.Length, lots.Below(2));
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

    /// <summary>
    /// The chance of treatment in each stratum, over every way that the lots could fall. It is not pi where the
    /// remainders settle the rounding and no lot does.
    /// </summary>
    public static double[] Chances(AllocationStratum[] strata, RandomizationOptions options)
    {
        long share = Share(options);
        long Remainder(AllocationStratum stratum) => share * stratum.Size % Whole;
        long certain = strata.Sum(stratum => share * stratum.Size / Whole);
        int clusters = strata.Sum(stratum => stratum.Size);
        long[] places = [Total(share, clusters, 0) - certain, Total(share, clusters, 1) - certain];
        Dictionary<long, int> tied = strata.CountBy(Remainder).ToDictionary();
        Dictionary<long, double> roundedUp = [];
        int ahead = 0;
        foreach (long remainder in tied.Keys.OrderDescending())
        {
            roundedUp[remainder] = places.Average(left => Math.Clamp((double)(left - ahead) / tied[remainder], 0, 1));
            ahead += tied[remainder];
        }

        return Array.ConvertAll(strata, each => ((share * each.Size / Whole) + roundedUp[Remainder(each)]) / each.Size);
    }

    private static long Share(RandomizationOptions options) => (long)Math.Round(options.Pi * Whole);

    /// <summary>The lot, 0 or 1, decides where the total is half way between two numbers.</summary>
    private static int Total(long share, int clusters, long lot) => (int)((share * clusters + Whole / 2 - lot) / Whole);
}
