using static Crt.Output.Numbers;

namespace Crt.Output;

/// <summary>One cell of a grid: the parameters that were set for it, and what came of it.</summary>
internal sealed record Cell<T>(ImmutableArray<Parameter> Settings, T Value);

/// <summary>The results of <c>crt simulate</c> and <c>crt merge</c>.</summary>
internal static class SimulationPresentation
{
    /// <summary>Each measure by its field's name.</summary>
    public static readonly OrderedDictionary<string, Func<Performance, Maybe<Measure>>> Measures = new()
    {
        ["bias"] = result => result.Bias,
        ["empiricalSe"] = result => result.EmpiricalSe,
        ["meanRobustSe"] = result => result.MeanRobustSe,
        ["meanModelSe"] = result => result.MeanModelSe,
        ["robustCoverage"] = result => result.RobustCoverage,
        ["modelCoverage"] = result => result.ModelCoverage,
        ["power"] = result => result.Power,
        ["relativeEfficiency"] = result => result.RelativeEfficiency,
        ["permutationPower"] = result => result.PermutationPower,
        ["informativeSizePower"] = result => result.SizeTestPower,
    };

    private static readonly string[] Taken =
    [
        "estimator", "clusters", "effect", "ratio", "ratioKind", "replicates", "replicate", "failed", "failures",
        "mcse", "status", "estimate", "df", "sigma2", "tau2", "robustSe", "modelSe",
    ];

    /// <summary>A parameter's column, which is its name unless a result has that.</summary>
    public static string ColumnOf(Parameter parameter) =>
        Taken.Contains(parameter.Name) || Measures.ContainsKey(parameter.Name)
            ? "set." + parameter.Name
            : parameter.Name;

    public static string HeaderOf(string column) => column.Replace("set.", "", StringComparison.Ordinal);

    public static string Failed(Performance? result) => result?.Failed > 0 ? Exact(result.Failed) : "";

    public static IEnumerable<Note> FailureNotes(IEnumerable<Performance> results) =>
        from result in results
        from failure in result.Failures
        group (result.Estimator, failure.Count) by failure.Problem into cause
        select NoteOn.ReplicatesFailed(cause.Key, cause
            .GroupBy(each => each.Estimator, each => (long)each.Count)
            .Select(own => Invariant($"{Names.Of(own.Key)} {own.Sum():N0}")));

    public static Presentation Of(IReadOnlyList<Cell<Simulation>> cells, Field[] run)
    {
        Simulation first = cells[0].Value;
        AnalysisOptions options = first.Options.Analysis;
        Row[] rows = [.. cells.SelectMany(cell => cell.Value.Results, (cell, result) => new Row(cell, result))];
        Performance[] results = [.. cells.SelectMany(cell => cell.Value.Results)];
        bool sharePi = cells.All(cell => cell.Value.Options.Analysis.Pi == options.Pi);
        Note?[] remarks =
        [
            .. OptionNotes.Of(options, givenPi: options.Pi.Or(0) != first.Scenario.Source.AssumedPi),
            .. FailureNotes(results),
            options.IsRatio ? NoteOn.MeasuresOfLogarithm() : null,
            options.IsOnLinkScale ? NoteOn.OwnTruths(Methods.Effect(options)) : null,
            EfficiencyNote(options, first.Results.Length),
        ];
        Note[] notes = [.. remarks.OfType<Note>()];
        Field<Row>[] design =
        [
            new("clusters", row => row.Cell.Value.Scenario.Clusters, Layout.Label),
            .. cells[0].Settings.Select((setting, s) =>
                new Field<Row>(ColumnOf(setting), row => row.Cell.Settings[s].Value, Layout.Label)),
        ];
        Field<Row> trueEffect = new("effect", row => Written(row.Result.Effect, options).Value, Layout.Label);
        Rows table = Rows.Of(rows, RowFields([.. design, trueEffect], options));
        Field[] fields =
        [
            new("scenario", first.Scenario.Name),
            new("clusters", design[0].Common(rows)),
            new("seed", first.Options.Seed),
            new("effect", trueEffect.Common(rows)),
            new("effectMcse", results.Max(result => Written(result.Effect, options).Mcse)),
            new("replicates", first.Options.Replicates),
            new("draw", Names.Of(first.Options.Draw.Value)),
            Field.Group("options",
            [
                .. Methods.Fields(sharePi ? options : options with { Pi = default }),
                new("stratified", first.Options.Stratified),
            ]),
            .. Presentation.NoteFields(notes),
            new("results", table, Layout.List),
            Field.Group("run", run),
        ];
        string clusters = design[0].Varies(rows) ? "" : Invariant($"{first.Scenario.Clusters:N0} clusters, ");
        string truth = trueEffect.Common(rows) == default || options.IsOnLinkScale
            ? ""
            : Invariant($"true {Methods.TrueEffect(options.Scale)} {first.Effect.Value:G5}, ");
        string[] heading =
        [
            $"{first.Scenario.Name}: {clusters}{truth}"
                + Invariant($"{Names.Count(first.Options.Replicates, "replicate")}, seed {first.Options.Seed}")
                + (first.Options.Draw == DrawMethod.Summaries ? ", drawn as summaries" : ""),
            Methods.Line(options, first.Options.Stratified),
            .. Hypothesis.Lines(options),
        ];
        return new Presentation(fields, table, heading, [Tabulate(rows, design, options)], notes);
    }

    /// <summary>The fields of a logistic or Poisson coefficient's own true value.</summary>
    public static Field<T>[] RatioFields<T>(Func<T, Performance?> result, AnalysisOptions options) =>
        Field<T>.If(options.IsOnLinkScale,
        [
            new("ratio", row => result(row)?.Effect.Value, Layout.Label),
            new("ratioKind", row => result(row) is { } own ? Methods.RatioKind(own.Estimator) : null, Layout.Label),
        ]);

    public static Note? EfficiencyNote(AnalysisOptions options, int estimators) =>
        options is { Family: Family.Binomial, IsOnLinkScale: true } && estimators > 1
            ? NoteOn.EfficiencyOfOddsRatios()
            : null;

    /// <summary>A logistic or Poisson coefficient is written on the link's scale, like its estimates.</summary>
    private static Measure Written(Measure effect, AnalysisOptions options) =>
        options.IsOnLinkScale ? new Measure(Math.Log(effect.Value), effect.Mcse / effect.Value) : effect;

    private static Field<Row>[] RowFields(Field<Row>[] design, AnalysisOptions options)
    {
        Field<Row>[] Measured(Func<Measure, double> part) =>
        [
            .. Measures
                .Where(measure => Applies(measure.Key, options))
                .Select(measure => new Field<Row>(measure.Key, row => measure.Value(row.Result).Map(part))),
        ];
        return
        [
            new("estimator", row => Names.Of(row.Result.Estimator), Layout.Label),
            .. design,
            .. RatioFields<Row>(row => row.Result, options),
            new("replicates", row => row.Result.Replicates),
            new("failed", row => row.Result.Failed),
            .. Measured(measure => measure.Value),
            Field<Row>.Group("mcse", row => row, Layout.Suffix, Measured(measure => measure.Mcse)),
            new("failures", row => Rows.Of(
                [.. row.Result.Failures.GroupBy(failure => failure.Problem.Cause, failure => failure.Count)],
                [new("cause", cause => Names.Of(cause.Key)), new("replicates", cause => cause.Sum())]), Layout.Map),
        ];
    }

    private static bool Applies(string measure, AnalysisOptions options) => measure switch
    {
        "permutationPower" => options.Permutations > 0,
        "informativeSizePower" => options.Estimand != Estimand.Coefficient,
        _ => true,
    };

    /// <summary>The last line, which is no row's, is the largest Monte Carlo standard error in each column.</summary>
    private static Table Tabulate(Row[] rows, Field<Row>[] design, AnalysisOptions options)
    {
        double? Of(Row? row, Func<Performance, Maybe<Measure>> read) => row is null
            ? rows.Max(each => read(each.Result).Map(measure => measure.Mcse).OrNull())
            : read(row.Result).Map(measure => measure.Value).OrNull();
        double? scale = rows.Min(row => Of(row, result => result.EmpiricalSe)) / 3;
        string robust = Methods.Variances(options) is [not Variance.Robust and var shared] && !options.IsModelBased
            ? Names.Of(shared)
            : "Robust";
        static (string, Func<Row?, string>) Label(Field<Row> field) =>
            (HeaderOf(field.Name), row => row is null ? "" : $"{field.Of(row)}");
        Field<Row>[] varying = Array.FindAll(design, field => field.Varies(rows));
        return Table.Of("", rows.Append(null), varying.Length + 1,
        [
            .. varying.Select(Label),
            ("Estimator", row => row is null ? "(Monte Carlo SE)" : Names.Of(row.Result.Estimator)),
            ($"True\n{Methods.Effect(options)}", row =>
                options.IsOnLinkScale ? Fixed(row?.Result.Effect.Value, 3) : ""),
            ("Bias", row => Like(Of(row, result => result.Bias), scale)),
            ("Emp.\nSE", row => Like(Of(row, result => result.EmpiricalSe), scale)),
            ($"{robust}\nSE", row => Like(Of(row, result => result.MeanRobustSe), scale)),
            ("Model\nSE", row => Like(Of(row, result => result.MeanModelSe), scale)),
            ($"{robust}\ncover", row => Percent(Of(row, result => result.RobustCoverage))),
            ("Model\ncover", row => Percent(Of(row, result => result.ModelCoverage))),
            ("Power", row => Percent(Of(row, result => result.Power))),
            ("Perm.\npower", row => Percent(Of(row, result => result.PermutationPower))),
            ("Size\ntest", row => Percent(Of(row, result => result.SizeTestPower))),
            ("Rel.\neff.", row => Fixed(Of(row, result => result.RelativeEfficiency), 3)),
            ("Failed", row => Failed(row?.Result)),
        ]);
    }

    private sealed record Row(Cell<Simulation> Cell, Performance Result);
}
