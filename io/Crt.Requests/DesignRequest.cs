namespace Crt.Requests;

/// <summary>Reads the numbers that a trialist has, each one value or a list, and makes designs of them.</summary>
internal static class DesignRequest
{
    private static readonly Dictionary<string, EffectScale> Ratios = new()
    {
        ["oddsRatio"] = EffectScale.OddsRatio,
        ["riskRatio"] = EffectScale.Ratio,
        ["rateRatio"] = EffectScale.Ratio,
    };

    /// <summary>Applies one combination to a scenario or a pilot.</summary>
    public static Scenario Apply(Scenario scenario, ImmutableArray<Parameter> settings, AnalysisOptions analysis) =>
        settings.Aggregate(scenario, (changed, setting) => (setting.Name switch
        {
            ScenarioRequest.ClustersAxis => changed.WithClusters((int)setting.Value),
            "clusterSize" => changed.WithSize(setting.Value),
            "effect" => changed.WithEffect(setting.Value, analysis.Estimand, analysis.Scale),
            _ when Ratios.TryGetValue(setting.Name, out EffectScale scale) =>
                changed.WithEffect(setting.Value, analysis.Estimand, scale),
            "dropout" => changed.WithParameter(PilotClusters.DropoutParameter, setting.Value),
            _ => changed.WithAllocation(setting.Value),
        }).OrThrow());

    /// <summary>The axis that sets the same thing as a scenario's parameter of this name.</summary>
    public static string AxisOf(string parameter) => parameter == Scenario.SizeParameter ? "clusterSize" : parameter;

    public static List<Axis> Axes(Given given) =>
    [
        .. from row in Flags.All
           where row.Takes == Takes.NumberList && row != Flags.Clusters && given.Has(row)
           select new Axis(AxisOf(row), given.Numbers(row)),
    ];

    /// <summary>Whether an axis states the effect as a ratio.</summary>
    public static bool IsRatio(Axis axis) => Ratios.ContainsKey(axis.Name);

    /// <summary>A margin is on the scale of the analysis. Beside a ratio of another kind, it is misread.</summary>
    public static void CheckMargin(Given given, AnalysisOptions analysis)
    {
        EffectScale ScaleOf(OptionRow row) => Ratios.GetValueOrDefault(AxisOf(row), analysis.ScaleOfEffect);
        OptionRow? other = Flags.All.Where(given.Has).FirstOrDefault(row => ScaleOf(row) != analysis.ScaleOfEffect);
        Require(
            other is null || !analysis.Margin.HasValue,
            $"{Flags.Margin} is on the analysis's scale, the {Methods.Effect(analysis)}, and {other} is on another. Add "
                + $"{Flags.Estimand.With("individual")} {Flags.Scale.With(ScaleOf(other!))}, or give {Flags.Effect}.");
    }

    /// <summary>The unknown of a search may be left out, and gets a placeholder.</summary>
    public static Scenario Build(ImmutableArray<Parameter> settings, Unknown? unknown, AnalysisOptions analysis)
    {
        double? Value(OptionRow row) => settings.FirstOrDefault(setting => setting.Name == AxisOf(row))?.Value;
        double Needed(OptionRow row, Unknown? solved, double placeholder)
        {
            Require(
                Value(row) is not null || (solved is not null && solved == unknown),
                $"{row} is required. Give a scenario, {Flags.Pilot.With("FILE")}, "
                    + $"or {Flags.Clusters}, {Flags.ClusterSize}, {Flags.Icc} and {Flags.Effect}.");
            return Value(row) ?? placeholder;
        }

        double? risk = Value(Flags.ControlRate), meanCount = Value(Flags.ControlMean);
        Require(meanCount is null or > 0, $"{Flags.ControlMean} is a mean count, above 0; it is {meanCount}.");
        Require(risk is null or (> 0 and < 1), $"{Flags.ControlRate} is a risk, between 0 and 1; it is {risk}.");
        var design = new TrialDesign(
            (int)Needed(Flags.Clusters, Unknown.Clusters, 20),
            Needed(Flags.ClusterSize, Unknown.ClusterSize, 20),
            Needed(Flags.Icc, null, 0),
            Effect: 0)
        {
            SizeCv = Value(Flags.SizeCv) ?? 0,
            Sd = Value(Flags.Sd) ?? 1,
            ControlRate = risk ?? 0,
            ControlMean = meanCount ?? 0,
            Dispersion = Value(Flags.Dispersion) ?? 1,
            R2Individual = Value(Flags.R2Individual) ?? 0,
            R2Cluster = Value(Flags.R2Cluster) ?? 0,
            Pi = Value(Flags.Pi) ?? 0.5,
            Dropout = Value(Flags.Dropout) ?? 0,
        };
        Parameter effect = settings.FirstOrDefault(setting => Ratios.ContainsKey(setting.Name))
            ?? new("effect", Needed(Flags.Effect, Unknown.Effect, analysis.Scale == EffectScale.Difference ? 0 : 1));
        return Apply(design.ToScenario().OrThrow(), [effect], analysis);
    }

    /// <summary>An axis is named as its JSON field is: <c>clusterSize</c>.</summary>
    private static string AxisOf(OptionRow row) => row == Flags.Clusters
        ? ScenarioRequest.ClustersAxis
        : row.Argument.Split('_').Aggregate((name, word) => name + char.ToUpperInvariant(word[0]) + word[1..]);
}
