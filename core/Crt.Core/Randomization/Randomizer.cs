namespace Crt;

/// <summary>
/// The steps of a randomization: lay out the design, keep the best balanced allocations, and draw one.
/// </summary>
internal static class Randomizer
{
    public static Randomization Run(ClusterData data, RandomizationOptions options, CancellationToken cancellation)
    {
        options.Check(constrained: !data.Balance.IsEmpty);
        ClusterChecks.Require(data);

        // Sorted, so that the order of the entries plays no part.
        string StratumOf(int row) => data.Strata.IsEmpty ? "" : data.Strata[row];
        int[] order =
        [
            .. Enumerable.Range(0, data.Clusters.Length)
                .OrderBy(StratumOf, StringComparer.Ordinal)
                .ThenBy(row => data.Clusters[row], StringComparer.Ordinal),
        ];
        BalanceVariable[] variables = BalanceVariable.Expand(data.Balance, order);
        var design = new AllocationDesign(
            Array.ConvertAll(order, row => data.Clusters[row]),
            Apportionment.Of(Array.ConvertAll(order, StratumOf), options),
            [.. variables.Where(variable => variable.IsScored).Select(variable => variable.ToColumn())]);

        (Randomization drawn, ulong[] treated) =
            design.IsConstrained ? Constrained(design, options, cancellation) : Free(design, options);
        AssignedCluster Assigned(int place, int row) =>
            new(data.Clusters[row], TreatedSet.Has(treated, place), StratumOf(row));
        return drawn with
        {
            Assignment = [.. order.Index().OrderBy(each => each.Item).Select(each => Assigned(each.Index, each.Item))],
            Balance = [.. variables.Select(variable => variable.Under(treated))],
            NoteDetails = [.. data.NoteDetails, .. SpaceNotes.Of(drawn.Space, drawn.Options), .. drawn.NoteDetails],
        };
    }

    private static (Randomization, ulong[] Treated) Free(AllocationDesign design, RandomizationOptions options)
    {
        ulong[] treated = new ulong[design.Words];
        design.Draw(Lots.ForChoice(options.Seed), treated);
        return (new Randomization { Options = options, Space = new AllocationSpace(design) }, treated);
    }

    private static (Randomization, ulong[] Treated) Constrained(
        AllocationDesign design, RandomizationOptions options, CancellationToken cancellation)
    {
        AllocationSample? sample = AllocationLimits.SampleFor(design, options);
        Candidates candidates = Candidates.Of(design, sample, cancellation);
        var ranking = new ScoreRanking(candidates);

        // In decimal, where 0.07 of 100 is 7 and not a little more.
        double keep = options.Keep.Or(RandomizationOptions.UsualKeep);
        double cutoff = ranking.At(Math.Max(1, (long)Math.Ceiling((decimal)keep * ranking.Count)));
        PairCounts counts = PairCounts.Of(candidates, cutoff);

        ulong[] treated = new ulong[design.Words];
        long before = Lots.ForChoice(options.Seed).Below(counts.Allocations);
        candidates.ScanKept(cutoff, allocation =>
        {
            if (before-- == 0)
            {
                allocation.CopyTo(treated);
            }
        });

        var links = new ClusterLinks(design, counts);
        var drawn = new Randomization
        {
            Options = options with { Keep = keep },
            Space = new AllocationSpace(design, sample, cutoff, counts.Allocations),
            Score = design.Score(treated),
            Scores = ranking.Distribution(),
            Together = links.Together,
            LinkedPairs = links.Linked,
            NoteDetails = [.. links.Notes.OfType<Note>()],
        };
        return (drawn, treated);
    }
}
