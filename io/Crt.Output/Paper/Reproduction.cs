using System.Text.Json.Nodes;
using static Crt.Output.Numbers;

namespace Crt.Output;

/// <summary>The paper's simulations, run again and set beside what it printed.</summary>
internal static class Reproduction
{
    /// <summary>With about 250 cells, chance alone passes this many standard errors in under 1 run of 50.</summary>
    private const double StandardErrors = 4;
    private const double Rounding = 0.005;

    private static readonly string[] Headers =
        ["Bias", "Emp. SE", "Robust SE", "Model SE", "Robust cover", "Model cover", "Rel. eff."];

    /// <summary>Every block by ML, then the first study's by REML.</summary>
    public static SimulationRun[] Runs(SimulationOptions options) =>
    [
        .. PublishedTables.Blocks.Select(block => Run(block, options, reml: false)),
        .. FirstStudy.Select(block => Run(block, options, reml: true)),
    ];

    public static Presentation Of(Simulation[] simulations, JsonObject run)
    {
        List<string> reasons = [];
        IEnumerable<JsonObject[]> Rows(Simulation simulation, PublishedBlock? block) =>
            simulation.Results.Select((result, r) => Cells(simulation, result, block?.Rows[r], reasons));
        PublishedBlock[] blocks = PublishedTables.Blocks;
        JsonObject[][] rows = [.. blocks.SelectMany((block, b) => Rows(simulations[b], block))];
        JsonObject[][] reml = [.. simulations[blocks.Length..].SelectMany(simulation => Rows(simulation, null))];
        int unexplained = rows.Sum(row => row.Count(cell => cell.Text("status") == "differs"));
        int compared = rows.Sum(row => row.Count(cell => cell["published"] is not null));
        string[] notes =
        [
            .. reasons.Select((reason, index) => $"[{Mark(index)}] {reason}"),
            Invariant($"Of {compared} printed cells, {unexplained} (marked !) differ for no known reason by more than ")
                + Invariant($"rounding and {StandardErrors} Monte Carlo SEs, the paper's and ours combined. ")
                + "A cell with a letter is held in the same way to an independent program's value.",
            .. SimulationPresentation.FailureNotes(simulations.SelectMany(simulation => simulation.Results)),
            "The second study's text does not give its table. "
                + "study2-1 and study2-2 do; study2-1-text and study2-2-text follow the text.",
            "The supplement's ML and REML table comes from scenarios that the paper does not give, "
                + "so that comparison is repeated on the first study, with no printed values.",
        ];
        SimulationOptions options = simulations[0].Options;
        var document = new JsonObject
        {
            ["seed"] = options.Seed,
            ["replicates"] = options.Replicates,
            ["unexplained"] = unexplained,
            ["notes"] = Methods.List(notes),
            ["results"] = new JsonArray([.. rows.Concat(reml).SelectMany(row => row)]),
            ["run"] = run,
        };
        string[] heading =
        [
            Invariant($"Wang et al.'s simulations at {options.Replicates:N0} replicates, seed {options.Seed}, ")
                + "with normal intervals",
            "Each cell: published, computed (Monte Carlo SE in units of the last digit)",
        ];
        JsonObject[][] first = rows[..reml.Length];
        JsonObject[][] paired = [.. first.Zip(reml).SelectMany(pair => new[] { pair.First, pair.Second })];
        Table[] tables =
        [
            Tabulate("First study: the three mixed models", first, reasons),
            Tabulate("Second study: mixed, individual-level and cluster-level", rows[reml.Length..], reasons),
            Tabulate("ML against REML on the first study", paired, null),
        ];
        return new Presentation(document, heading, tables, notes);
    }

    private static IEnumerable<PublishedBlock> FirstStudy =>
        PublishedTables.Blocks.Where(block => block.Scenario.StartsWith("study1", StringComparison.Ordinal));

    private static SimulationRun Run(PublishedBlock block, SimulationOptions options, bool reml) => new(
        ScenarioFile.Load(block.Scenario).Bind(scenario => scenario.WithClusters(block.Clusters)).OrThrow(),
        options with { Analysis = options.Analysis with { Interval = IntervalKind.Normal, Reml = reml } });

    private static char Mark(int index) => (char)('a' + index);

    private static JsonObject[] Cells(
        Simulation simulation, Performance result, double[]? printed, List<string> reasons) =>
        [.. PublishedTables.Measures.Select((name, c) => Compare(simulation, result, name, printed?[c], reasons))];

    /// <summary>One measure beside its printed value. A reason that is not yet among the reasons joins them.</summary>
    private static JsonObject Compare(
        Simulation simulation, Performance result, string name, double? printed, List<string> reasons)
    {
        Scenario scenario = simulation.Scenario;
        Measure computed = SimulationPresentation.Measures[name](result).Or(new Measure(double.NaN, double.NaN));
        double published = printed ?? double.NaN;
        KnownDifference? known = printed is null
            ? null
            : PublishedTables.DifferenceAt(scenario.Name, scenario.Clusters, result.Estimator, name);
        int behind = known is null ? PublishedTables.Replicates : PublishedTables.ExpectedReplicates;
        double error = computed.Mcse * Math.Sqrt(1 + (double)simulation.Options.Replicates / behind);
        bool agrees = Math.Abs(computed.Value - (known?.Expected ?? published)) <= Rounding + StandardErrors * error;
        string? reason = agrees ? known?.Reason : null;
        if (reason is not null && !reasons.Contains(reason))
        {
            reasons.Add(reason);
        }

        string status = double.IsNaN(published) ? "not-published"
            : !agrees ? "differs"
            : known is null ? "agrees"
            : "known-difference";
        return new JsonObject
        {
            ["scenario"] = scenario.Name,
            ["clusters"] = scenario.Clusters,
            ["estimator"] = Names.Of(result.Estimator),
            ["method"] = simulation.Options.Analysis.Reml ? "REML" : "ML",
            ["measure"] = name,
            ["published"] = Json(published),
            ["computed"] = Json(computed.Value),
            ["computedMcse"] = Json(computed.Mcse),
            ["failed"] = result.Failed,
            ["status"] = status,
            ["explanation"] = reason,
            ["expected"] = Json(known?.Expected),
        };
    }

    /// <summary>Without reasons, only the computed values are shown, by method.</summary>
    private static Table Tabulate(string caption, JsonObject[][] rows, List<string>? reasons)
    {
        string Show(JsonObject cell)
        {
            string computed = $"{Fixed(cell.Get("computed"), 3)}({Fixed(1000 * cell.Get("computedMcse"), 0)})";
            if (reasons is null)
            {
                return computed;
            }

            string mark = cell["explanation"] is { } reason ? $"[{Mark(reasons.IndexOf(reason.ToString()))}] "
                : cell.Text("status") == "differs" ? "! "
                : "";
            return cell["published"] is null ? "" : $"{mark}{Fixed(cell.Get("published"), 2)} {computed}";
        }

        (string, Func<JsonObject[], string>) MeasureColumn(string header, int c) => (header, row => Show(row[c]));
        return Table.Of(caption, rows, 4,
        [
            ("Scenario", row => row[0].Text("scenario")),
            ("m", row => row[0].Text("clusters")),
            ("Estimator", row => row[0].Text("estimator")),
            ("Method", row => reasons is null ? row[0].Text("method") : ""),
            .. Headers.Select(MeasureColumn),
            ("Failed", row => row[0].Get("failed") > 0 ? row[0].Text("failed") : ""),
        ]);
    }
}
