namespace Crt;

/// <summary>Says how a space came about, and warns where it is too small.</summary>
internal static class SpaceNotes
{
    private const double UsualLevel = 0.05;

    public static IEnumerable<string> Of(AllocationSpace space, RandomizationOptions options)
    {
        AllocationDesign design = space.Design;
        string[] rounded = Named(design, stratum => Math.Abs(options.Pi * stratum.Size - stratum.Treated) > 1e-3);
        if (rounded.Length > 0)
        {
            string where = design.IsStratified ? $" in {Strata(rounded)}" : "";
            int treated = design.Strata.Sum(stratum => stratum.Treated);
            yield return Invariant($"pi = {options.Pi:0.######} gives no whole number of clusters{where}, "
                + $"so {treated} of the {design.Clusters.Length} are treated. The seed decides any tie "
                + $"in the rounding, and the space holds only allocations with the numbers so chosen.");
        }

        StratumChance[] moved = [.. StratumChance.Of(space, options).Where(each => !each.IsPi)];
        if (moved.Length > 0)
        {
            IEnumerable<string> chances = moved.GroupBy(each => each.Chance, each => each.Stratum.Name)
                .OrderBy(same => same.Key)
                .Select(same => Invariant($"{100 * same.Key:0.#}%")
                    + (design.IsStratified ? $" in {Strata([.. same])}" : ""));
            yield return "After rounding, a cluster's real chance of treatment is not pi, but "
                + $"{string.Join(", and ", chances)}. Report that in the protocol.";
        }

        bool sharesDiffer = design.Strata.Any(stratum => stratum.Share != design.Strata[0].Share);
        if (sharesDiffer && options.Pi != 0.5)
        {
            yield return "The share treated differs between strata, so the arms must be compared within them. "
                + "Analyze the trial with its strata (--strata) and this allocation "
                + Invariant($"(--pi {options.Pi:0.######}); each stratum then gets its own intercept. ")
                + "An analysis that ignores the strata can be biased.";
        }
        else if (moved.Length > 0)
        {
            yield return $"Analyze the trial {(design.IsStratified ? "with its strata (--strata), and " : "")}"
                + "without giving pi (--pi), so that the share really treated is used.";
        }

        if (Named(design, stratum => stratum.Share is 0 or 1) is { Length: > 0 } oneArm)
        {
            yield return $"There is only one arm in {Strata(oneArm)}, "
                + "which adds nothing to a comparison within strata. Merge small strata.";
        }

        if (space.Sample is { } sample)
        {
            yield return Invariant($"The candidates are {sample.Size:N0} different allocations drawn at random, "
                + $"not all that the design allows.");
        }

        double share = space.Kept / space.Candidates;
        if (options.Keep.HasValue && share > 1.25 * options.Keep.Value + 2 / space.Candidates)
        {
            yield return Invariant(
                $"Many allocations tie at the cutoff, and all of them are kept: {100 * share:G3}% of the candidates.");
        }

        // An allocation and its mirror image give the same two-sided statistic.
        double smallest = Math.Min(1, (design.IsSymmetric && space.Sample is null ? 2 : 1) / space.Kept);
        if (smallest > UsualLevel)
        {
            string remedy = space.Kept < space.Candidates
                ? "Keep a larger share."
                : "It takes more clusters or candidates, or fewer strata.";
            yield return Invariant($"The space has only {Names.Count((long)space.Kept, "allocation")}, "
                + $"too few for a test at the 5% level: "
                + $"the smallest two-sided p-value of a permutation test is {smallest:0.###}. {remedy}");
        }
    }

    private static string[] Named(AllocationDesign design, Func<AllocationStratum, bool> condition) =>
        [.. design.Strata.Where(condition).Select(stratum => stratum.Name)];

    private static string Strata(string[] names) => $"{(names.Length == 1 ? "stratum" : "strata")} {Names.Some(names)}";
}
