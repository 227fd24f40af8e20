namespace Crt;

/// <summary>
/// Finds where a constraint has taken the chance out of an allocation: in a pair's arms, or in one cluster's.
/// </summary>
internal sealed class ClusterLinks
{
    /// <summary>An event is rare if the constraint leaves it under this share of the chance that it had.</summary>
    private const double Rare = 1.0 / 3;

    private readonly (string Id, double Treated)[] settled;

    public ClusterLinks(AllocationDesign design, PairCounts counts)
    {
        AllocationStratum[] strata = design.StratumOfEach();
        (ClusterPair Pair, double Left)[] pairs =
        [
            .. from second in Enumerable.Range(0, strata.Length)
               from first in Enumerable.Range(0, second)
               let free = ChanceTogether(strata[first], strata[second])
               where free is > 0 and < 1
               let together = counts.ShareTogether(first, second)
               let pair = new ClusterPair(design.Clusters[first], design.Clusters[second], together)
               select (pair, ChanceLeft(together, free)),
        ];
        Together = pairs.Length == 0
            ? default(Maybe<Interval>)
            : new Interval(pairs.Min(found => found.Pair.Together), pairs.Max(found => found.Pair.Together));
        Linked = [.. pairs.Where(found => found.Left < Rare).OrderBy(found => found.Left).Select(found => found.Pair)];
        settled =
        [
            .. Enumerable.Range(0, strata.Length)
                .Where(i => strata[i].Share is > 0 and < 1)
                .Where(i => ChanceLeft(counts.ShareTreated(i), strata[i].Share) < Rare)
                .Select(i => (design.Clusters[i], counts.ShareTreated(i))),
        ];
    }

    public Maybe<Interval> Together { get; }

    public ImmutableArray<ClusterPair> Linked { get; }

    public Note?[] Notes =>
        [Linked.IsEmpty ? null : NoteOn.LinkedClusters(Linked), settled is [] ? null : NoteOn.SettledArms(settled)];

    /// <summary>Without a constraint, for two clusters of these strata.</summary>
    private static double ChanceTogether(AllocationStratum a, AllocationStratum b) => a == b
        ? 1 - 2.0 * a.Treated * (a.Size - a.Treated) / (a.Size * (a.Size - 1.0))
        : a.Share * b.Share + (1 - a.Share) * (1 - b.Share);

    /// <summary>
    /// The share of its former chance that is left to an event or to its opposite, whichever is less.
    /// </summary>
    private static double ChanceLeft(double now, double before) => Math.Min(now / before, (1 - now) / (1 - before));
}
