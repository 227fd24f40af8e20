namespace Crt;

/// <summary>Says how a space came about, and warns where it is too small.</summary>
internal static class SpaceNotes
{
    private const double UsualLevel = 0.05;

    public static IEnumerable<Note> Of(AllocationSpace space, RandomizationOptions options)
    {
        AllocationDesign design = space.Design;
        string[] rounded = Named(design, stratum => Math.Abs(options.Pi * stratum.Size - stratum.Treated) > 1e-3);
        if (rounded.Length > 0)
        {
            int treated = design.Strata.Sum(stratum => stratum.Treated);
            yield return NoteOn.RoundedShare(options.Pi, rounded, treated, design.Clusters.Length);
        }

        StratumChance[] moved = [.. StratumChance.Of(space, options).Where(each => !each.IsPi)];
        if (moved.Length > 0)
        {
            yield return NoteOn.RealChance(moved.GroupBy(each => each.Chance, each => each.Stratum.Name).OrderBy(same => same.Key));
        }

        bool sharesDiffer = design.Strata.Any(stratum => stratum.Share != design.Strata[0].Share);
        if (sharesDiffer && options.Pi != 0.5)
        {
            yield return NoteOn.AnalyzeWithinStrata(options.Pi);
        }
        else if (moved.Length > 0)
        {
            yield return NoteOn.AnalyzeWithoutPi(design.IsStratified);
        }

        if (Named(design, stratum => stratum.Share is 0 or 1) is { Length: > 0 } oneArm)
        {
            yield return NoteOn.StrataAllocatedOneArm(oneArm);
        }

        if (space.Sample is { } sample)
        {
            yield return NoteOn.SampledCandidates(sample.Size);
        }

        double share = space.Kept / space.Candidates;
        if (options.Keep.HasValue && share > 1.25 * options.Keep.Value + 2 / space.Candidates)
        {
            yield return NoteOn.TiesAtCutoff(share);
        }

        // An allocation and its mirror image give the same two-sided statistic.
        double smallest = Math.Min(1, (design.IsSymmetric && space.Sample is null ? 2 : 1) / space.Kept);
        if (smallest > UsualLevel)
        {
            yield return NoteOn.SmallSpace((long)space.Kept, smallest, canKeepMore: space.Kept < space.Candidates);
        }
    }

    private static string[] Named(AllocationDesign design, Func<AllocationStratum, bool> condition) =>
        [.. design.Strata.Where(condition).Select(stratum => stratum.Name)];
}
