namespace Crt;

/// <summary>Says how a space came about, and warns where it is too small.</summary>
internal static class SpaceNotes
{
    private const double UsualLevel = 0.05;

    public static IEnumerable<Note> Of(AllocationSpace space, RandomizationOptions options)
    {
        AllocationDesign design = space.Design;
        string[] rounded = Named(design, stratum => Math.Abs(options.Pi * stratum.Size - stratum.Treated) > 1e-3);
        int treated = design.Strata.Sum(stratum => stratum.Treated);
        ILookup<double, string> moved = StratumChance.Of(space, options)
            .Where(each => !each.IsPi)
            .ToLookup(each => each.Chance, each => each.Stratum.Name);
        bool sharesDiffer = design.Strata.Any(stratum => stratum.Share != design.Strata[0].Share);
        double share = space.Kept / space.Candidates;
        bool hasTies = options.Keep.HasValue && share > 1.25 * options.Keep.Value + 2 / space.Candidates;

        // An allocation and its mirror image give the same two-sided statistic.
        double smallest = Math.Min(1, (design.IsSymmetric && space.Sample is null ? 2 : 1) / space.Kept);
        return new[]
        {
            rounded.Length > 0 ? NoteOn.RoundedShare(options.Pi, rounded, treated, design.Clusters.Length) : null,
            moved.Count > 0 ? NoteOn.RealChance(moved.OrderBy(same => same.Key)) : null,
            sharesDiffer && options.Pi != 0.5 ? NoteOn.AnalyzeWithinStrata(options.Pi)
            : moved.Count > 0 ? NoteOn.AnalyzeWithoutPi(design.IsStratified)
            : null,
            Named(design, each => each.Share is 0 or 1) is [_, ..] oneArm ? NoteOn.StrataAllocatedOneArm(oneArm) : null,
            space.Sample is { } sample ? NoteOn.SampledCandidates(sample.Size) : null,
            hasTies ? NoteOn.TiesAtCutoff(share) : null,
            smallest > UsualLevel ? NoteOn.SmallSpace((long)space.Kept, smallest, canKeepMore: share < 1) : null,
        }.OfType<Note>();
    }

    private static string[] Named(AllocationDesign design, Func<AllocationStratum, bool> condition) =>
        [.. design.Strata.Where(condition).Select(stratum => stratum.Name)];
}
