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

    private static readonly Field<Figure>[] Fields =
    [
        new("scenario", cell => cell.Simulation.Scenario.Name),
        new("clusters", cell => cell.Simulation.Scenario.Clusters),
        new("estimator", cell => Names.Of(cell.Result.Estimator)),
        new("method", cell => cell.Method),
        new("measure", cell => cell.Name),
        new("published", cell => cell.Published),
        new("computed", cell => cell.Computed.Value),
        new("computedMcse", cell => cell.Computed.Mcse),
        new("failed", cell => cell.Result.Failed),
        new("status", cell => cell.Status),
        new("explanation", cell => cell.Reason),
        new("expected", cell => cell.Known?.Expected),
    ];

    /// <summary>Every block by ML, then the first study's by REML.</summary>
    public static SimulationRun[] Runs(SimulationOptions options) =>
    [
        .. PublishedTables.Blocks.Select(block => Run(block, options, reml: false)),
        .. FirstStudy.Select(block => Run(block, options, reml: true)),
    ];

    public static Presentation Of(Simulation[] simulations, Field[] run)
    {
        static IEnumerable<Figure[]> Lines(Simulation simulation, PublishedBlock? block) =>
            simulation.Results.Select((result, r) => PublishedTables.Measures
                .Select((name, c) => new Figure(simulation, result, name, block?.Rows[r][c] ?? double.NaN))
                .ToArray());
        PublishedBlock[] blocks = PublishedTables.Blocks;
        Figure[][] rows = [.. blocks.SelectMany((block, b) => Lines(simulations[b], block))];
        Figure[][] reml = [.. simulations[blocks.Length..].SelectMany(simulation => Lines(simulation, null))];
        Figure[] cells = [.. rows.Concat(reml).SelectMany(row => row)];
        List<string> reasons = [.. cells.Select(cell => cell.Reason).OfType<string>().Distinct()];
        int unexplained = cells.Count(cell => cell.IsPublished && !cell.Agrees);
        int compared = cells.Count(cell => cell.IsPublished);
        Note[] notes =
        [
            .. reasons.Select((reason, index) => NoteOn.KnownDifference(Mark(index), reason)),
            NoteOn.CellsCompared(compared, unexplained, StandardErrors),
            .. SimulationPresentation.FailureNotes(simulations.SelectMany(simulation => simulation.Results)),
            NoteOn.SecondStudyText(),
            NoteOn.RemlTableRepeated(),
        ];
        SimulationOptions options = simulations[0].Options;
        Rows results = Rows.Of(cells, Fields);
        Field[] fields =
        [
            new("seed", options.Seed),
            new("replicates", options.Replicates),
            new("unexplained", unexplained),
            .. Presentation.NoteFields(notes),
            new("results", results, Layout.List),
            Field.Group("run", run),
        ];
        string[] heading =
        [
            Invariant($"Wang et al.'s simulations at {options.Replicates:N0} replicates, seed {options.Seed}, ")
                + "with normal intervals",
            "Each cell: published, computed (Monte Carlo SE in units of the last digit)",
        ];
        Figure[][] first = rows[..reml.Length];
        Figure[][] paired = [.. first.Zip(reml).SelectMany(pair => new[] { pair.First, pair.Second })];
        Table[] tables =
        [
            Tabulate("First study: the three mixed models", first, reasons),
            Tabulate("Second study: mixed, individual-level and cluster-level", rows[reml.Length..], reasons),
            Tabulate("ML against REML on the first study", paired, null),
        ];
        return new Presentation(fields, results, heading, tables, notes);
    }

    private static IEnumerable<PublishedBlock> FirstStudy =>
        PublishedTables.Blocks.Where(block => block.Scenario.StartsWith("study1", StringComparison.Ordinal));

    private static SimulationRun Run(PublishedBlock block, SimulationOptions options, bool reml) => new(
        ScenarioFile.Load(block.Scenario).Bind(scenario => scenario.WithClusters(block.Clusters)).OrThrow(),
        options with { Analysis = options.Analysis with { Interval = IntervalKind.Normal, Reml = reml } });

    private static char Mark(int index) => (char)('a' + index);

    /// <summary>Without reasons, only the computed values are shown, by method.</summary>
    private static Table Tabulate(string caption, Figure[][] rows, List<string>? reasons)
    {
        string Show(Figure cell)
        {
            string computed = $"{Fixed(cell.Computed.Value, 3)}({Fixed(1000 * cell.Computed.Mcse, 0)})";
            if (reasons is null)
            {
                return computed;
            }

            string mark = cell.Reason is { } reason ? $"[{Mark(reasons.IndexOf(reason))}] " : cell.Agrees ? "" : "! ";
            return cell.IsPublished ? $"{mark}{Fixed(cell.Published, 2)} {computed}" : "";
        }

        (string, Func<Figure[], string>) MeasureColumn(string header, int c) => (header, row => Show(row[c]));
        return Table.Of(caption, rows, 4,
        [
            ("Scenario", row => row[0].Simulation.Scenario.Name),
            ("m", row => Exact(row[0].Simulation.Scenario.Clusters)),
            ("Estimator", row => Names.Of(row[0].Result.Estimator)),
            ("Method", row => reasons is null ? row[0].Method : ""),
            .. Headers.Select(MeasureColumn),
            ("Failed", row => SimulationPresentation.Failed(row[0].Result)),
        ]);
    }

    /// <summary>One measure beside its printed value, which is NaN where the paper has none.</summary>
    private sealed record Figure(Simulation Simulation, Performance Result, string Name, double Published)
    {
        public Measure Computed => SimulationPresentation.Measures[Name](Result).Or(new(double.NaN, double.NaN));

        public bool IsPublished => !double.IsNaN(Published);

        public KnownDifference? Known => IsPublished && Simulation.Scenario is var scenario
            ? PublishedTables.DifferenceAt(scenario.Name, scenario.Clusters, Result.Estimator, Name)
            : null;

        public bool Agrees => Math.Abs(Computed.Value - (Known?.Expected ?? Published))
            <= Rounding + StandardErrors * Computed.Mcse * Math.Sqrt(1 + Simulation.Options.Replicates / Behind);

        public string? Reason => Agrees ? Known?.Reason : null;

        public string Method => Simulation.Options.Analysis.Reml ? "REML" : "ML";

        public string Status =>
            !IsPublished ? "not-published" : !Agrees ? "differs" : Known is null ? "agrees" : "known-difference";

        /// <summary>The replicates behind the value that it is held to.</summary>
        private double Behind => Known is null ? PublishedTables.Replicates : PublishedTables.ExpectedReplicates;
    }
}
