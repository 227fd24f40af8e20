namespace Crt.Requests;

/// <summary>The numbers that a trialist has, each one value or a list. An axis is named as its JSON field is.</summary>
internal sealed class DesignFlags(Command command)
{
    private readonly OrderedDictionary<string, Flag> flags = new()
    {
        ["clusterSize"] = new(command, "--cluster-size", "N,...", "The mean number recruited in a cluster."),
        ["sizeCv"] = new(command, "--size-cv", "CV,...", "The coefficient of variation of cluster size. Default: 0."),
        ["icc"] = new(command, "--icc", "R,...", "The intracluster correlation; for a binary outcome, on the risk scale."),
        ["effect"] = new(command, "--effect", "D,...", "The difference in means or risks, or with --scale the ratio. It replaces a scenario's or a pilot's."),
        ["sd"] = new(command, "--sd", "SD,...", "A continuous outcome's total standard deviation. Default: 1."),
        ["controlRate"] = new(command, "--control-rate", "P,...", "The control arm's risk, for a binary outcome."),
        ["r2Individual"] = new(command, "--r2-individual", "R2,...", "The share of within-cluster variance that a covariate explains."),
        ["r2Cluster"] = new(command, "--r2-cluster", "R2,...", "The share of between-cluster variance that a cluster-level covariate explains."),
        ["pi"] = new(command, "--pi", "P,...", "The share of clusters treated. Default: 0.5, or the scenario's."),
        ["dropout"] = new(command, "--dropout", "P,...", "Each individual's chance of having no outcome. Default: 0."),
    };

    /// <summary>Applies one combination to a scenario or a pilot.</summary>
    public static Scenario Apply(Scenario scenario, ImmutableArray<Parameter> settings, AnalysisOptions analysis) =>
        settings.Aggregate(scenario, (changed, setting) => (setting.Name switch
        {
            ScenarioFlags.ClustersAxis => changed.WithClusters((int)setting.Value),
            "clusterSize" => changed.WithSize(setting.Value),
            "effect" => changed.WithEffect(setting.Value, analysis.Estimand, analysis.Scale),
            "dropout" => changed.WithParameter(PilotClusters.DropoutParameter, setting.Value),
            _ => changed.WithAllocation(setting.Value),
        }).OrThrow());

    /// <summary>The axis that sets the same thing as a scenario's parameter of this name.</summary>
    public static string AxisOf(string parameter) => parameter == Scenario.SizeParameter ? "clusterSize" : parameter;

    public List<Axis> Axes(ParseResult parsed) =>
        [.. flags.Where(flag => flag.Value.IsIn(parsed)).Select(flag => new Axis(flag.Key, flag.Value.Numbers(parsed)))];

    /// <summary>The axes that mean something for a scenario or a pilot. The others are refused, not ignored.</summary>
    public List<Axis> Overrides(ParseResult parsed, bool forPilot)
    {
        List<Axis> axes = Axes(parsed);
        Axis? foreign = axes.Find(axis => axis.Name is not ("clusterSize" or "effect" or "pi") && !(forPilot && axis.Name == "dropout"));
        string source = forPilot ? "--pilot" : "a scenario";
        Flag.Require(
            foreign is null,
            $"{(foreign is null ? "" : flags[foreign.Name].Name)} builds a design from numbers, so it does not go with {source}. Leave out one or the other.");
        return axes;
    }

    /// <summary>The unknown of a search may be left out, and gets a placeholder.</summary>
    public Scenario Build(ImmutableArray<Parameter> settings, Unknown? unknown, AnalysisOptions analysis)
    {
        double? Given(string name) => settings.FirstOrDefault(setting => setting.Name == name)?.Value;
        double Needed(string name, Unknown? solved, double placeholder)
        {
            Flag.Require(Given(name) is not null || (solved is not null && solved == unknown),
                $"{flags.GetValueOrDefault(name)?.Name ?? name} is required. Give a scenario, --pilot FILE, or --clusters, --cluster-size, --icc and --effect.");
            return Given(name) ?? placeholder;
        }

        Flag.Require(
            Given("sd") is null || Given("controlRate") is null,
            $"--sd is for a continuous outcome and --control-rate for a binary one. Give one.");
        Flag.Require(Given("controlRate") is null or (> 0 and < 1), $"--control-rate is a risk, between 0 and 1; it is {Given("controlRate")}.");
        var design = new TrialDesign(
            (int)Needed(ScenarioFlags.ClustersAxis, Unknown.Clusters, 20),
            Needed("clusterSize", Unknown.ClusterSize, 20),
            Needed("icc", null, 0),
            Effect: 0)
        {
            SizeCv = Given("sizeCv") ?? 0,
            Sd = Given("sd") ?? 1,
            ControlRate = Given("controlRate") ?? 0,
            R2Individual = Given("r2Individual") ?? 0,
            R2Cluster = Given("r2Cluster") ?? 0,
            Pi = Given("pi") ?? 0.5,
            Dropout = Given("dropout") ?? 0,
        };
        double effect = Needed("effect", Unknown.Effect, analysis.Scale == EffectScale.Difference ? 0 : 1);
        return design.ToScenario().Bind(scenario => scenario.WithEffect(effect, analysis.Estimand, analysis.Scale)).OrThrow();
    }
}
