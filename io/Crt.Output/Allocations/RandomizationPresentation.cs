using System.Text.Json.Nodes;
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
        Table[] tables =
        [
            Allocation(drawn),
            .. chances.All(each => each.IsPi) ? Array.Empty<Table>() : [Strata(chances)],
            .. drawn.Balance.IsEmpty ? Array.Empty<Table>() : [Balance(drawn)],
        ];
        return new Presentation(Document(drawn, inputSha256), [.. Heading(drawn, inputSha256)], tables, drawn.Notes);
    }

    /// <summary>
    /// The allocation as the rows of a CSV. The ids stand under their column's own name too, which --join looks for.
    /// </summary>
    public static JsonObject List(Randomization drawn, string clusterColumn)
    {
        JsonArray rows = Assignment(drawn);
        foreach (JsonObject row in rows.Cast<JsonObject>())
        {
            if (!row.Any(field => field.Key.Equals(clusterColumn, StringComparison.OrdinalIgnoreCase)))
            {
                row[clusterColumn] = row.Text("cluster");
            }
        }

        return new JsonObject { ["results"] = rows };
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

    private static JsonObject Document(Randomization drawn, string inputSha256)
    {
        AllocationSpace space = drawn.Space;
        return new JsonObject
        {
            ["method"] = Method(space),
            ["seed"] = drawn.Options.Seed,
            ["inputSha256"] = inputSha256,
            ["clusters"] = drawn.Assignment.Length,
            ["treatedClusters"] = drawn.Assignment.Count(cluster => cluster.Treated),
            ["pi"] = Json(drawn.Options.Pi),
            ["keep"] = Json(drawn.Options.Keep.OrNull()),
            ["allocations"] = Json(space.Allocations),
            ["candidates"] = Json(space.Candidates),
            ["sampled"] = space.Candidates < space.Allocations,
            ["kept"] = Json(space.Kept),
            ["cutoff"] = Json(space.Cutoff.OrNull()),
            ["score"] = Json(drawn.Score.OrNull()),
            ["scores"] = drawn.Scores.OrNull() is { } scores
                ? new JsonObject
                {
                    ["lowest"] = Json(scores.Lowest),
                    ["mean"] = Json(scores.Mean),
                    ["highest"] = Json(scores.Highest),
                }
                : null,
            ["space"] = space.Fingerprint,
            ["assignment"] = Assignment(drawn),
            ["balance"] = Rows(drawn.Balance, column => new JsonObject
            {
                ["column"] = column.Name,
                ["controlMean"] = Json(column.ControlMean),
                ["treatedMean"] = Json(column.TreatedMean),
                ["standardizedDifference"] = Json(column.StandardizedDifference),
            }),
            ["togetherLow"] = Json(drawn.Together.Map(range => range.Low).OrNull()),
            ["togetherHigh"] = Json(drawn.Together.Map(range => range.High).OrNull()),
            ["linkedPairs"] = Rows(drawn.LinkedPairs.Take(MostPairs), pair => new JsonObject
            {
                ["first"] = pair.First,
                ["second"] = pair.Second,
                ["together"] = Json(pair.Together),
            }),
            ["strata"] = Rows(Chances(drawn), each => new JsonObject
            {
                ["stratum"] = each.Stratum.Name,
                ["clusters"] = each.Stratum.Size,
                ["treatedClusters"] = each.Stratum.Treated,
                ["chance"] = Json(each.Chance),
            }),
            ["notes"] = Methods.List(drawn.Notes),
        };
    }

    private static JsonArray Assignment(Randomization drawn) => Rows(drawn.Assignment, cluster =>
    {
        var row = new JsonObject { ["cluster"] = cluster.Id, ["treated"] = cluster.Treated };
        if (cluster.Stratum.Length > 0)
        {
            row["stratum"] = cluster.Stratum;
        }

        return row;
    });

    private static JsonArray Rows<T>(IEnumerable<T> items, Func<T, JsonNode> row) => new([.. items.Select(row)]);

    private static IEnumerable<string> Heading(Randomization drawn, string inputSha256)
    {
        AllocationSpace space = drawn.Space;
        string method = Method(space);
        string strata = space.Design.IsStratified ? Invariant($" in {space.Design.Strata.Length} strata") : "";
        yield return $"{char.ToUpperInvariant(method[0])}{method[1..]} randomization "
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
