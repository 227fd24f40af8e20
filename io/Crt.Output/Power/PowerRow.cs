using static Crt.Output.Field<Crt.Output.PowerRow>;

namespace Crt.Output;

/// <summary>One estimator in one design of <c>crt power</c>. It has no solution if the design is impossible.</summary>
internal sealed record PowerRow(
    PowerCell Cell, PowerGoal? Goal, string Estimator, Solution? Solution, int? Clusters, double? Size, double? Effect)
{
    /// <summary>The fields that power has beyond a simulation's.</summary>
    private static readonly string[] Taken =
    [
        "error", "reached", "largestTried", "calibration", "recommended", "formulaPower", "failedUnderNull",
        "typeOneError", "typeOneErrorLow", "typeOneErrorHigh", "powerLow", "powerHigh", "powerCountingFailures",
        "clustersTreated", "clustersControl", "clustersLow", "clustersHigh",
    ];

    private static readonly Field<PowerRow>[] Rates =
        [.. Rate("power", row => row.Power), .. Rate("typeOneError", row => row.TypeOneError)];

    private static readonly Field<PowerRow>[] Verdicts =
    [
        new("powerCountingFailures", row => row.PowerCountingFailures),
        new("calibration", row => row.Found?.Calibration.Map(verdict => Names.Of(verdict)).OrNull()),
        new("clustersTreated", row => row.Treated),
        new("clustersControl", row => row.Control),
        new("clustersLow", row => row.ClustersRange?.Low),
        new("clustersHigh", row => row.ClustersRange?.High),
    ];

    public PowerEstimate? Found => Solution?.Power;

    public Performance? Performance => Found?.Performance;

    public Rate? Power => Found?.Power.OrNull();

    public Rate? TypeOneError => Found?.TypeOneError.OrNull();

    public double? PowerCountingFailures => Found?.PowerCountingFailures.OrNull()?.Value;

    public double? EmpiricalSe => Performance?.EmpiricalSe.Map(se => se.Value).OrNull();

    /// <summary>Estimators that were solved for have designs of their own, at which they cannot be compared.</summary>
    public Maybe<Measure>? Efficiency => Goal is null ? Performance?.RelativeEfficiency : null;

    public bool Reached => Solution is { Reached: true };

    /// <summary>What the goal asks for, if it was reached.</summary>
    public Value Solved => !Reached ? default
        : Goal?.Unknown == Unknown.Clusters ? (Value)Solution!.Scenario.Clusters
        : (Value)Solution!.Value;

    public double? Treated =>
        Reached || Goal?.Unknown != Unknown.Clusters ? Solution?.Scenario.TreatedClusters.OrNull() : null;

    public double? Control => Solution?.Scenario.Clusters - Treated;

    public Interval? ClustersRange => Reached && Found!.ClustersRange.HasValue ? Found.ClustersRange.Value : null;

    /// <summary>The same row under the recommended variance.</summary>
    public PowerRow? Recommended =>
        Solution is not null && RecommendedOf(Solution) is { } second ? this with { Solution = second } : null;

    /// <summary>An impossible design has the estimators of another, and what the others have in common.</summary>
    public static PowerRow[] Of(IReadOnlyList<PowerCell> cells, PowerGoal? goal, AnalysisOptions options)
    {
        IEnumerable<PowerRow> Answered(PowerCell cell) =>
            from found in cell.Solutions
            let scenario = found.Scenario
            let size = scenario.ValueOf(Scenario.SizeParameter).OrNull()
            let effect = options.IsOnLinkScale ? scenario.ValueOf(Scenario.EffectParameter) : found.Power.Effect
            select new PowerRow(cell, goal, found.Power.Name, found, scenario.Clusters, size, effect.OrNull());
        PowerRow[] all = [.. cells.SelectMany(Answered)];
        T? Common<T>(Func<PowerRow, T?> of) where T : struct => all.DistinctBy(of).Count() == 1 ? of(all[0]) : null;
        var blank = new PowerRow(
            cells[0], goal, "", null, Common(row => row.Clusters), Common(row => row.Size), Common(row => row.Effect));
        IEnumerable<PowerRow> Refused(PowerCell cell) => all[0].Cell.Solutions.Select(other =>
            blank with { Cell = cell, Estimator = other.Power.Name, Clusters = cell.Clusters ?? blank.Clusters });
        return [.. cells.SelectMany(cell => cell.Problem is null ? Answered(cell) : Refused(cell))];
    }

    /// <summary>A search's own second answer, or the same design's second power.</summary>
    public static Solution? RecommendedOf(Solution solution) =>
        solution.Recommended.OrNull()
        ?? solution.Power.Recommended.Map(power => solution with { Power = power }).OrNull();

    /// <summary>The clusters, their size, the effect and the other settings, as solved for or else as set.</summary>
    public Field<PowerRow>[] DesignFields()
    {
        static string ColumnOf(Parameter parameter) =>
            parameter.Name == "effect" ? "effect"
            : Taken.Contains(parameter.Name) ? $"set.{parameter.Name}"
            : SimulationPresentation.ColumnOf(parameter);
        Field<PowerRow>[] all =
        [
            new("clusters", row => row.Clusters), new("clusterSize", row => row.Size), new("effect", row => row.Effect),
            .. Cell.Settings.Select((set, s) => new Field<PowerRow>(ColumnOf(set), row => row.Cell.Settings[s].Value)),
            .. If(Goal is not null, [new(Goal?.Field ?? "", row => row.Solved)]),
        ];
        return [.. all.GroupBy(field => field.Name, (_, same) => same.Last())];
    }

    public Field<PowerRow>[] Fields(AnalysisOptions options)
    {
        Field<PowerRow>[] design = DesignFields(), search = If(Goal is not null,
        [
            new("reached", row => row.Reached),
            new("largestTried", row => row.Reached ? null : row.Solution?.Value),
        ]);
        Field<PowerRow> failed = new("failed", row => row.Performance?.Failed);
        Field<PowerRow>[] second =
        [
            new("variance", Names.Of(Variance.Cr2)),
            .. design.Where(field => field.Name == Goal?.Field), .. search, .. Rates, failed, .. Verdicts,
        ];
        return
        [
            new("estimator", row => row.Estimator),
            .. design[..3],
            .. SimulationPresentation.RatioFields<PowerRow>(row => row.Performance, options),
            .. design[3..],
            .. search,
            .. Rates,
            new("formulaPower", row => row.Found?.FormulaPower),
            new("empiricalSe", row => row.EmpiricalSe),
            new("relativeEfficiency", row => row.Efficiency?.Map(known => known.Value)),
            new("replicates", row => row.Performance?.Replicates),
            failed,
            new("failedUnderNull", row => row.Found?.FailedUnderNull),
            Group("mcse", row => row.Solution, Layout.Suffix,
            [
                new("power", row => row.Power?.Mcse),
                new("typeOneError", row => row.TypeOneError?.Mcse),
                new("empiricalSe", row => row.Performance!.EmpiricalSe.Map(known => known.Mcse)),
                new("relativeEfficiency", row => row.Efficiency?.Map(known => known.Mcse)),
            ]),
            .. Verdicts,
            Group("recommended", row => row.Recommended, Layout.Appendix,
                Array.ConvertAll(second, field => field.Via((PowerRow row) => row.Recommended!))),
            new("error", row => row.Cell.Problem?.Phrase, Layout.Words),
        ];
    }

    private static Field<PowerRow>[] Rate(string name, Func<PowerRow, Rate?> rate) =>
    [
        new(name, row => rate(row)?.Value),
        new(name + "Low", row => rate(row)?.Interval.Low),
        new(name + "High", row => rate(row)?.Interval.High),
    ];
}
