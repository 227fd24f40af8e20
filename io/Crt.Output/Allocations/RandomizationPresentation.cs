using static Crt.Output.Numbers;

namespace Crt.Output;

/// <summary>The results of <c>crt randomize</c>.</summary>
internal static class RandomizationPresentation
{
    private const int MostPairs = 1000;

    /// <summary>Up to here a double counts exactly.</summary>
    private const double ExactCounts = 9e15;

    public static Presentation Of(Randomization drawn, string inputSha256)
    {
        StratumChance[] chances = Chances(drawn);
        Table[] tables = [Allocation(drawn), Strata(chances.All(each => each.IsPi) ? [] : chances), Balance(drawn)];
        return new Presentation(
            Fields(drawn, inputSha256), Assignment(drawn), [.. Heading(drawn, inputSha256)], tables, drawn.NoteDetails);
    }

    /// <summary>
    /// The allocation as the rows of a CSV. The ids stand under their column's own name too, which --join looks for.
    /// </summary>
    public static Rows List(Randomization drawn, string clusterColumn)
    {
        Rows rows = Assignment(drawn);
        bool isTaken = rows.Columns().Any(own => own.Name.Equals(clusterColumn, StringComparison.OrdinalIgnoreCase));
        return isTaken ? rows : rows with { Fields = [.. rows.Fields, rows.Fields[0] with { Name = clusterColumn }] };
    }

    public static string Method(AllocationSpace space) =>
        space.Design.IsConstrained ? "constrained" : space.Design.IsStratified ? "stratified" : "simple";

    public static string Count(double count) =>
        count < ExactCounts ? Invariant($"{count:N0}")
        : double.IsFinite(count) ? Invariant($"about {count:0.00e0}")
        : "over 1e308";

    /// <summary>Perfect balance scores 0 but for rounding, and is shown so.</summary>
    public static string Score(double score) => Short(score < 1e-18 ? 0 : score);

    /// <summary>Empty without strata.</summary>
    public static StratumChance[] Chances(Randomization drawn) =>
        drawn.Space.Design.IsStratified ? StratumChance.Of(drawn.Space, drawn.Options) : [];

    private static Field[] Fields(Randomization drawn, string inputSha256) =>
    [
        new("method", Method(drawn.Space)),
        new("seed", drawn.Options.Seed),
        new("inputSha256", inputSha256),
        new("clusters", drawn.Assignment.Length),
        new("treatedClusters", drawn.Assignment.Count(cluster => cluster.Treated)),
        new("pi", drawn.Options.Pi),
        new("keep", drawn.Options.Keep),
        new("allocations", drawn.Space.Allocations),
        new("candidates", drawn.Space.Candidates),
        new("sampled", drawn.Space.Candidates < drawn.Space.Allocations),
        new("kept", drawn.Space.Kept),
        new("cutoff", drawn.Space.Cutoff),
        new("score", drawn.Score),
        drawn.Scores.OrNull() is { } all
            ? Field.Group("scores", [new("lowest", all.Lowest), new("mean", all.Mean), new("highest", all.Highest)])
            : new("scores", default(Value)),
        new("space", drawn.Space.Fingerprint),
        new("assignment", Assignment(drawn), Layout.List),
        new("balance", Rows.Of(drawn.Balance,
        [
            new("column", column => column.Name),
            new("controlMean", column => column.ControlMean),
            new("treatedMean", column => column.TreatedMean),
            new("standardizedDifference", column => column.StandardizedDifference),
        ]), Layout.List),
        new("togetherLow", drawn.Together.Map(range => range.Low)),
        new("togetherHigh", drawn.Together.Map(range => range.High)),
        new("linkedPairs", Rows.Of([.. drawn.LinkedPairs.Take(MostPairs)],
        [
            new("first", pair => pair.First),
            new("second", pair => pair.Second),
            new("together", pair => pair.Together),
        ]), Layout.List),
        new("strata", Rows.Of(Chances(drawn),
        [
            new("stratum", each => each.Stratum.Name),
            new("clusters", each => each.Stratum.Size),
            new("treatedClusters", each => each.Stratum.Treated),
            new("chance", each => each.Chance),
        ]), Layout.List),
        .. Presentation.NoteFields(drawn.NoteDetails),
    ];

    private static Rows Assignment(Randomization drawn) => Rows.Of(drawn.Assignment,
    [
        new("cluster", cluster => cluster.Id),
        new("treated", cluster => cluster.Treated),
        new("stratum", cluster => cluster.Stratum) { IsIn = cluster => cluster.Stratum.Length > 0 },
    ]);

    private static IEnumerable<string> Heading(Randomization drawn, string inputSha256)
    {
        AllocationSpace space = drawn.Space;
        string strata = space.Design.IsStratified ? Invariant($" in {space.Design.Strata.Length} strata") : "";
        yield return $"{Methods.Capitalized(Method(space))} randomization "
            + Invariant($"of {drawn.Assignment.Length} clusters{strata}, ")
            + Invariant($"{drawn.Assignment.Count(cluster => cluster.Treated)} treated, seed {drawn.Options.Seed}");
        if (drawn.Scores.OrNull() is { } scores)
        {
            string scored = space.Candidates < space.Allocations ? $"{Count(space.Candidates)} of" : "all";
            yield return $"Scored {scored} {Count(space.Allocations)} allocations: "
                + $"from {Score(scores.Lowest)} to {Score(scores.Highest)}, mean {Score(scores.Mean)}";
            yield return $"Kept {Count(space.Kept)} with scores up to {Score(space.Cutoff.Value)}; "
                + $"the one drawn scores {Score(drawn.Score.Value)}";
        }
        else
        {
            yield return $"Drawn from {Count(space.Allocations)} allocations";
        }

        if (drawn.Together.HasValue)
        {
            yield return $"Two clusters share an arm in {Percent(drawn.Together.Value.Low, 0)} "
                + $"to {Percent(drawn.Together.Value.High, 0)} of those kept";
        }

        yield return $"Space {space.ShortName}; input SHA-256 {inputSha256}";
    }

    private static Table Allocation(Randomization drawn) => Table.Of(
        "Allocation",
        drawn.Assignment,
        3,
        ("Cluster", cluster => cluster.Id),
        ("Stratum", cluster => cluster.Stratum),
        ("Arm", cluster => cluster.Treated ? "treated" : "control"));

    private static Table Strata(StratumChance[] chances) => Table.Of(
        "Strata",
        chances,
        1,
        ("Stratum", each => each.Stratum.Name),
        ("Clusters", each => Fixed(each.Stratum.Size, 0)),
        ("Treated", each => Fixed(each.Stratum.Treated, 0)),
        ("Chance of\ntreatment", each => Percent(each.Chance)));

    private static Table Balance(Randomization drawn)
    {
        // Both means get the same decimals.
        static double Scale(ColumnBalance column) =>
            Math.Max(Math.Abs(column.ControlMean), Math.Abs(column.TreatedMean));
        return Table.Of(
            "Balance",
            drawn.Balance,
            1,
            ("Column", column => column.Name),
            ("Control\nmean", column => Like(column.ControlMean, Scale(column))),
            ("Treated\nmean", column => Like(column.TreatedMean, Scale(column))),
            ("Difference\nin SDs", column => Fixed(column.StandardizedDifference, 2)));
    }
}
