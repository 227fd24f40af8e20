namespace Crt.Requests;

/// <summary>The numbers that a trialist has, each one value or a list. An axis is named as its JSON field is.</summary>
internal sealed class DesignFlags(Command command)
{
    private static readonly Dictionary<string, EffectScale> Ratios = new()
    {
        ["oddsRatio"] = EffectScale.OddsRatio,
        ["riskRatio"] = EffectScale.Ratio,
        ["rateRatio"] = EffectScale.Ratio,
    };

    private readonly OrderedDictionary<string, Flag> flags = new()
    {
        ["clusterSize"] = new(command, "--cluster-size", "N,...", "The mean number recruited in a cluster."),
        ["sizeCv"] = new(command, "--size-cv", "CV,...", "The coefficient of variation of cluster size. Default: 0."),
        ["icc"] = new(command, "--icc", "R,...",
            "The intracluster correlation; for a binary outcome or a count, on that outcome's own scale."),
        ["effect"] = new(command, "--effect", "D,...",
            "The difference in means or risks, or with --scale the ratio. It replaces a scenario's or a pilot's."),
        ["oddsRatio"] = new(command, "--odds-ratio", "R,...",
            "In place of --effect: the marginal odds ratio of a binary outcome."),
        ["riskRatio"] = new(command, "--risk-ratio", "R,...",
            "In place of --effect: the risk ratio of a binary outcome."),
        ["rateRatio"] = new(command, "--rate-ratio", "R,...", "In place of --effect: the ratio of the mean counts."),
        ["sd"] = new(command, "--sd", "SD,...", "A continuous outcome's total standard deviation. Default: 1."),
        ["controlRate"] = new(command, "--control-rate", "P,...", "The control arm's risk, for a binary outcome."),
        ["controlMean"] = new(command, "--control-mean", "M,...",
            "The control arm's mean count for an individual, for a count outcome."),
        ["dispersion"] = new(command, "--dispersion", "D,...",
            "A count's variance within a cluster, over its mean. Default: 1, as for Poisson counts."),
        ["r2Individual"] = new(command, "--r2-individual", "R2,...",
            "The share of within-cluster variance that a covariate explains."),
        ["r2Cluster"] = new(command, "--r2-cluster", "R2,...",
            "The share of between-cluster variance that a cluster-level covariate explains."),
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
            _ when Ratios.TryGetValue(setting.Name, out EffectScale scale) =>
                changed.WithEffect(setting.Value, analysis.Estimand, scale),
            "dropout" => changed.WithParameter(PilotClusters.DropoutParameter, setting.Value),
            _ => changed.WithAllocation(setting.Value),
        }).OrThrow());

    /// <summary>The axis that sets the same thing as a scenario's parameter of this name.</summary>
    public static string AxisOf(string parameter) => parameter == Scenario.SizeParameter ? "clusterSize" : parameter;

    public List<Axis> Axes(ParseResult parsed)
    {
        IEnumerable<Flag> stating = Ratios.Keys.Prepend("effect").Select(name => flags[name]);
        string[] effects = [.. stating.Where(flag => flag.IsIn(parsed)).Select(flag => flag.Name)];
        Flag.Require(effects.Length < 2, $"{string.Join(" and ", effects)} each state the effect. Give one.");
        IEnumerable<KeyValuePair<string, Flag>> given = flags.Where(flag => flag.Value.IsIn(parsed));
        return [.. given.Select(flag => new Axis(flag.Key, flag.Value.Numbers(parsed)))];
    }

    /// <summary>Whether an axis states the effect as a ratio.</summary>
    public static bool IsRatio(Axis axis) => Ratios.ContainsKey(axis.Name);

    /// <summary>A margin is on the scale of the analysis. Beside a ratio of another kind, it would be misread.</summary>
    public void CheckMargin(List<Axis> axes, AnalysisOptions analysis)
    {
        EffectScale analyzed = !analysis.IsOnLinkScale ? analysis.Scale
            : analysis.Family == Family.Binomial ? EffectScale.OddsRatio
            : EffectScale.Ratio;
        Axis? other = axes.Find(axis => Ratios.GetValueOrDefault(axis.Name, analyzed) != analyzed);
        if (other is not null && analysis.Margin.HasValue)
        {
            throw new ProblemException(
                Cause.InvalidOption,
                $"--margin is on the analysis's scale, the {Methods.Effect(analysis)}, "
                    + $"and {flags[other.Name].Name} is on another. "
                    + $"Add --estimand individual --scale {Names.Of(Ratios[other.Name])}, or give --effect.");
        }
    }

    /// <summary>Whether an axis gives the design a covariate.</summary>
    public static bool IsCovariate(Axis axis) => axis.Name is "r2Individual" or "r2Cluster";

    /// <summary>The axes that mean something for a scenario or a pilot. The others are refused, not ignored.</summary>
    public List<Axis> Overrides(ParseResult parsed, bool forPilot)
    {
        List<Axis> axes = Axes(parsed);
        bool Applies(Axis axis) =>
            axis.Name is "clusterSize" or "effect" or "pi" || IsRatio(axis) || (forPilot && axis.Name == "dropout");
        string? foreign = axes.Where(axis => !Applies(axis)).Select(axis => flags[axis.Name].Name).FirstOrDefault();
        string source = forPilot ? "--pilot" : "a scenario";
        Flag.Require(
            foreign is null,
            $"{foreign} builds a design from numbers, so it does not go with {source}. Leave out one or the other.");
        return axes;
    }

    /// <summary>The unknown of a search may be left out, and gets a placeholder.</summary>
    public Scenario Build(ImmutableArray<Parameter> settings, Unknown? unknown, AnalysisOptions analysis)
    {
        double? Given(string name) => settings.FirstOrDefault(setting => setting.Name == name)?.Value;
        double Needed(string name, Unknown? solved, double placeholder)
        {
            Flag.Require(
                Given(name) is not null || (solved is not null && solved == unknown),
                $"{flags.GetValueOrDefault(name)?.Name ?? name} is required. "
                    + $"Give a scenario, --pilot FILE, or --clusters, --cluster-size, --icc and --effect.");
            return Given(name) ?? placeholder;
        }

        CheckOutcome(Given, analysis.Family);
        var design = new TrialDesign(
            (int)Needed(ScenarioFlags.ClustersAxis, Unknown.Clusters, 20),
            Needed("clusterSize", Unknown.ClusterSize, 20),
            Needed("icc", null, 0),
            Effect: 0)
        {
            SizeCv = Given("sizeCv") ?? 0,
            Sd = Given("sd") ?? 1,
            ControlRate = Given("controlRate") ?? 0,
            ControlMean = Given("controlMean") ?? 0,
            Dispersion = Given("dispersion") ?? 1,
            R2Individual = Given("r2Individual") ?? 0,
            R2Cluster = Given("r2Cluster") ?? 0,
            Pi = Given("pi") ?? 0.5,
            Dropout = Given("dropout") ?? 0,
        };
        if (settings.FirstOrDefault(setting => Ratios.ContainsKey(setting.Name)) is { } ratio)
        {
            return Apply(design.ToScenario().OrThrow(), [ratio], analysis);
        }

        double effect = Needed("effect", Unknown.Effect, analysis.Scale == EffectScale.Difference ? 0 : 1);
        return design.ToScenario()
            .Bind(scenario => scenario.WithEffect(effect, analysis.Estimand, analysis.Scale))
            .OrThrow();
    }

    /// <summary>The numbers that are given must agree on the kind of outcome.</summary>
    private static void CheckOutcome(Func<string, double?> given, Family family)
    {
        double? risk = given("controlRate"), meanCount = given("controlMean");
        Flag.Require(
            new[] { given("sd"), risk, meanCount }.Count(value => value is not null) < 2,
            $"--sd is for a continuous outcome, --control-rate for a binary one and --control-mean for a count. "
                + $"Give one.");
        Flag.Require(meanCount is null or > 0, $"--control-mean is a mean count, above 0; it is {meanCount}.");
        bool needsRisk = (given("oddsRatio") ?? given("riskRatio")) is not null || family == Family.Binomial;
        Flag.Require(
            risk is not null || !needsRisk,
            $"--odds-ratio, --risk-ratio and --family binomial are for a binary outcome. "
                + $"Give the control arm's risk with --control-rate.");
        bool needsCount = given("rateRatio") is not null || (family == Family.Poisson && risk is null);
        Flag.Require(
            meanCount is not null || !needsCount,
            $"--rate-ratio and --family poisson are for a count. "
                + $"Give the control arm's mean count with --control-mean.");
        Flag.Require(
            meanCount is not null || given("dispersion") is null,
            $"--dispersion is for a count. Give the control arm's mean count with --control-mean.");
        Flag.Require(risk is null or (> 0 and < 1), $"--control-rate is a risk, between 0 and 1; it is {risk}.");
    }
}
