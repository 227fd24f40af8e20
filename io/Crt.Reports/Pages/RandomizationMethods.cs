using static Crt.Output.RandomizationPresentation;

namespace Crt.Reports;

/// <summary>How the clusters were randomized, in words for a protocol or a paper.</summary>
internal static class RandomizationMethods
{
    public static string Of(Randomization drawn, ClusterColumns columns)
    {
        AllocationSpace space = drawn.Space;
        int clusters = drawn.Assignment.Length, treated = drawn.Assignment.Count(cluster => cluster.Treated);
        string strata = space.Design.IsStratified
            ? Invariant($" within the {space.Design.Strata.Length} strata of {columns.Strata}")
            : "";
        string allowed = space.Design.IsConstrained
            ? Constraint(drawn, columns)
            : $"The design allows {Count(space.Allocations)} allocations. ";
        StratumChance[] chances = Chances(drawn);
        (double least, double most) =
            chances.Length == 0 ? default : (chances.Min(each => each.Chance), chances.Max(each => each.Chance));
        string rounded = chances.All(each => each.IsPi) ? ""
            : least == most ? $"After rounding within strata, the chance of treatment was {Numbers.Percent(least)}. "
            : "After rounding within strata, the chance of treatment ranged "
                + $"from {Numbers.Percent(least)} to {Numbers.Percent(most)}. ";
        return Invariant($"The {clusters} clusters were allocated at one time, ")
            + Invariant($"{treated} to treatment and {clusters - treated} to control, ")
            + $"by {Method(space)} randomization{strata}. {rounded}{allowed}"
            + "One of them was drawn by computer, each with the same chance, "
            + Invariant($"from the seed {drawn.Options.Seed}.");
    }

    /// <summary>What follows the sentence on a randomization test within a space.</summary>
    public static string OfTest(AllocationSpace space) =>
        $" They were taken from the space of the trial's {Method(space)} randomization, "
        + $"which has {Count(space.Kept)} allocations.";

    private static string Constraint(Randomization drawn, ClusterColumns columns)
    {
        AllocationSpace space = drawn.Space;
        string scored = space.Candidates < space.Allocations
            ? $"Of {Count(space.Allocations)} possible allocations, "
                + $"{Count(space.Candidates)} drawn at random without duplicates"
            : $"All {Count(space.Allocations)} possible allocations";
        string indicators = space.Design.Columns.Length < drawn.Balance.Length
            ? ", with an indicator for each level of a category but the first"
            : "";
        string named = columns.Balance is [.. var others, var last] && !others.IsEmpty
            ? $"{string.Join(", ", others)} and {last}"
            : columns.Balance[0];
        return $"{scored} were scored for balance in {named}. "
            + "The score was the sum of the squared totals, in the treated arm, "
            + $"of the standardized covariates{indicators}. "
            + Invariant($"The {100 * drawn.Options.Keep.Value:G6}% with the lowest scores were kept, ")
            + "with any that tied with the last: "
            + $"{Count(space.Kept)} allocations, with scores up to {Score(space.Cutoff.Value)}. ";
    }
}
