using static Crt.AnalysisOptions;

namespace Crt;

/// <summary>The numbers that a trialist has, from which an ordinary scenario is built.</summary>
/// <param name="Clusters">The clusters in both arms together.</param>
/// <param name="ClusterSize">The mean number recruited in a cluster.</param>
/// <param name="Icc">The outcome's intracluster correlation, before any adjustment.</param>
/// <param name="Effect">The difference in means, risks or mean counts.</param>
public sealed partial record TrialDesign(int Clusters, double ClusterSize, double Icc, double Effect)
{
    private const string SizeCvName = "size_cv";
    private const string IccName = "icc";
    private const string SdName = "sd";
    private const string RateName = "control_rate";
    private const string MeanName = "control_mean";
    private const string DispersionName = "dispersion";
    private const string R2IndividualName = "r2_individual";
    private const string R2ClusterName = "r2_cluster";
    private const string DropoutName = "dropout";
    private const string PiName = "pi";

    /// <summary>A beta or gamma distribution needs some spread, and icc may be set to or from 0 later.</summary>
    private const string Rho = "(icc + 1e-9 * (icc == 0))";

    /// <summary>The coefficient of variation of the sizes recruited.</summary>
    public double SizeCv { get; init; }

    /// <summary>A continuous outcome's total standard deviation.</summary>
    public double Sd { get; init; } = 1;

    /// <summary>The control arm's risk, which makes the outcome binary; 0 for a continuous outcome.</summary>
    public double ControlRate { get; init; }

    /// <summary>The control arm's mean count for an individual, which makes the outcome a count; otherwise 0.</summary>
    public double ControlMean { get; init; }

    /// <summary>A count's variance within a cluster, over its mean. It is 1 for Poisson counts.</summary>
    public double Dispersion { get; init; } = 1;

    /// <summary>The share of the within-cluster variance that an individual-level covariate explains.</summary>
    public double R2Individual { get; init; }

    /// <summary>The share of the between-cluster variance that a cluster-level covariate explains.</summary>
    public double R2Cluster { get; init; }

    /// <summary>The share of clusters treated.</summary>
    public double Pi { get; init; } = 0.5;

    /// <summary>Each individual's chance of having no outcome.</summary>
    public double Dropout { get; init; }

    private bool IsBinary => ControlRate != 0;

    private bool IsCount => ControlMean != 0;

    /// <summary>Checks the numbers and builds the scenario, whose parameters they become.</summary>
    public Result<Scenario> ToScenario() => Result<ScenarioDefinition>.Catching(Define)
        .Bind(Scenario.Create)
        .Map(scenario => scenario with { IsDesign = true });

    /// <summary>The design behind a scenario that one made, with any parameter that has been changed since.</summary>
    internal static TrialDesign Of(ScenarioDefinition definition)
    {
        double Value(string name, double fallback = 0) =>
            definition.Parameters.FirstOrDefault(known => known.Name == name)?.Value ?? fallback;
        (double size, double effect) = (Value(Scenario.SizeParameter), Value(Scenario.EffectParameter));
        return new TrialDesign(definition.Clusters, size, Value(IccName), effect)
        {
            SizeCv = Value(SizeCvName),
            Sd = Value(SdName, 1),
            ControlRate = Value(RateName),
            ControlMean = Value(MeanName),
            Dispersion = Value(DispersionName, 1),
            R2Individual = Value(R2IndividualName),
            R2Cluster = Value(R2ClusterName),
            Pi = Value(PiName),
            Dropout = Value(DropoutName),
        };
    }

    /// <summary>The outcome's variance in an arm.</summary>
    internal double VarianceIn(int arm) =>
        IsBinary ? (ControlRate + arm * Effect) * (1 - ControlRate - arm * Effect)
        : IsCount ? Dispersion * (ControlMean + arm * Effect) / (1 - Icc)
        : Sd * Sd;

    private static string Correlated(string standardized, string r2) =>
        $"sqrt({r2}) * {standardized} + normal(0, sqrt(1 - {r2}))";

    /// <summary>A covariate that is a noisy reading of a standardized value; none if it explains nothing.</summary>
    private static Variable[] Reading(string covariate, string standardized, string r2Name, double r2) =>
        r2 == 0 ? [] : [new Variable(covariate, Correlated(standardized, r2Name))];

    private ScenarioDefinition Define()
    {
        Check();
        (List<Variable> cluster, List<Variable> individual) = IsBinary ? Binary() : IsCount ? Counts() : Continuous();
        string[] covariates =
            [.. cluster.Concat(individual).Select(variable => variable.Name).Where(name => name is "x" or "z")];
        Parameter[] optional =
        [
            new(SizeCvName, SizeCv),
            new(R2IndividualName, R2Individual),
            new(R2ClusterName, R2Cluster),
            new(DropoutName, Dropout),
        ];

        // A gamma above 1, rounded at random; the rounding adds 1/6 to the variance.
        const string Spread = "max((size_cv * size)^2 - 1 / 6, 1e-6)";
        string recruited = SizeCv == 0
            ? "size"
            : $"round(1 + gamma((size - 1)^2 / {Spread}, {Spread} / (size - 1)) + uniform(-0.5, 0.5))";
        return new ScenarioDefinition(Clusters, Dropout == 0 ? recruited : $"binomial({recruited}, 1 - dropout)", "y")
        {
            Name = "design",
            Effect = Scenario.EffectParameter,
            Parameters =
            [
                new(Scenario.SizeParameter, ClusterSize),
                new(IccName, Icc),
                new(Scenario.EffectParameter, Effect),
                IsBinary ? new(RateName, ControlRate) : IsCount ? new(MeanName, ControlMean) : new(SdName, Sd),
                new(PiName, Pi),
                .. optional.Where(parameter => parameter.Value != 0),
                .. Dispersion == 1 ? [] : new Parameter[] { new(DispersionName, Dispersion) },
            ],
            Scheme = AssignmentScheme.Complete,
            Pi = PiName,
            ClusterVariables = [.. cluster],
            IndividualVariables = [.. individual],
            Covariates = [.. covariates],
            Estimators = covariates.Length == 0
                ? [Estimator.MixedUnadjusted, Estimator.IndividualUnadjusted, Estimator.ClusterUnadjusted]
                : [Estimator.MixedUnadjusted, Estimator.MixedAncova1, Estimator.MixedAncova2, Estimator.ClusterAncova1],
        };
    }

    private (List<Variable> Cluster, List<Variable> Individual) Continuous()
    {
        static List<Variable> Explained(string noise, string covariate, string name, double r2) => r2 == 0
            ? [new(noise, "normal(0, 1)")]
            : [new(covariate, "normal(0, 1)"), new(noise, Correlated(covariate, name))];
        List<Variable> individual =
        [
            .. Explained("e", "x", R2IndividualName, R2Individual),
            new("y", "effect * A + sd * sqrt(icc) * g + sd * sqrt(1 - icc) * e"),
        ];
        return (Explained("g", "z", R2ClusterName, R2Cluster), individual);
    }

    /// <summary>
    /// Beta-distributed risks give the ICC on the risk scale in each arm. A linear model would push risks outside 0 to
    /// 1, so each covariate is drawn instead as a noisy, standardized reading of its part of the outcome.
    /// </summary>
    private (List<Variable> Cluster, List<Variable> Individual) Binary()
    {
        List<Variable> cluster =
        [
            new("rate", "control_rate + effect * A"),
            new("share", $"gamma(rate * (1 / {Rho} - 1), 1)"),
            new("risk", $"share / (share + gamma((1 - rate) * (1 / {Rho} - 1), 1))"),
            .. Reading("z", $"(risk - rate) / sqrt({Rho} * rate * (1 - rate))", R2ClusterName, R2Cluster),
        ];
        List<Variable> individual =
        [
            new("y", "bernoulli(risk)"),
            .. Reading("x", "(y - risk) / sqrt((1 - icc) * rate * (1 - rate))", R2IndividualName, R2Individual),
        ];
        return (cluster, individual);
    }

    /// <summary>
    /// Gamma-distributed rates give the ICC on the count scale in each arm. Covariates are readings, as for risks. For
    /// a dispersion above 1, each individual has a gamma-distributed rate too, which makes the counts negative binomial.
    /// </summary>
    private (List<Variable> Cluster, List<Variable> Individual) Counts()
    {
        string times = Dispersion == 1 ? "" : $"{DispersionName} * ";
        List<Variable> cluster =
        [
            new("expected", "control_mean + effect * A"),
            new("spread", $"{times}{Rho} / (1 - icc)"),
            new("rate", "gamma(expected / spread, spread)"),
            .. Reading("z", "(rate - expected) / sqrt(expected * spread)", R2ClusterName, R2Cluster),
        ];
        List<Variable> individual =
        [
            new("y", Dispersion == 1 ? "poisson(rate)" : "poisson(gamma(rate / (dispersion - 1), dispersion - 1))"),
            .. Reading("x", $"(y - rate) / sqrt({times}expected)", R2IndividualName, R2Individual),
        ];
        return (cluster, individual);
    }

    internal void Check()
    {
        Require(
            !(IsBinary && IsCount),
            $"A control rate makes the outcome binary, and a control mean makes it a count. Give one.");
        Require(
            !IsCount || (ControlMean is > 0 and <= 1e9 && ControlMean + Effect is > 0 and <= 1e9),
            $"The control mean, and the control mean plus the effect, must both be above 0 and at most 1e9; "
                + $"they are {ControlMean} and {ControlMean + Effect:G6}.");
        Require(Dispersion == 1 || IsCount, $"A dispersion is for a count. Give a control mean too, or leave it at 1.");
        Require(
            Dispersion is >= 1 and <= 1e6,
            $"The dispersion is a count's variance over its mean, from 1 to 1e6; it is {Dispersion}.");
        Require(
            ClusterSize is >= 1 and <= Limits.Population,
            $"The cluster size must be from 1 to {Limits.Population:N0}; it is {ClusterSize}.");
        Require(SizeCv is >= 0 and <= 3, $"The size CV must be from 0 to 3; it is {SizeCv}.");
        Require(
            SizeCv > 0 ? ClusterSize > 1 : ClusterSize == Math.Floor(ClusterSize),
            $"A cluster size of {ClusterSize} does not go with a size CV of {SizeCv}. "
                + $"Equal sizes must be whole, and sizes that vary must average above 1.");
        Require(
            Icc >= 0 && Icc < 1 && (!IsBinary || Icc <= 0.9),
            $"The ICC must be at least 0 and below 1 (for a binary outcome, at most 0.9); it is {Icc}.");
        Require(Sd is > 1e-40 and < 1e40, $"The SD must be above 0, from 1e-40 to 1e40; it is {Sd}.");
        Require(double.IsFinite(Effect), $"The effect must be a finite number.");
        Require(
            !IsBinary || (VarianceIn(0) > 0 && VarianceIn(1) > 0),
            $"The control rate, and the control rate plus the effect, must both be between 0 and 1; "
                + $"they are {ControlRate} and {ControlRate + Effect:G6}.");
        Require(R2Individual is >= 0 and < 1 && R2Cluster is >= 0 and < 1, $"An R² must be at least 0 and below 1.");
        Require(Pi is > 0 and < 1, $"pi must be between 0 and 1; it is {Pi}.");
        Require(Dropout is >= 0 and < 1, $"The dropout is a share, at least 0 and below 1; it is {Dropout}.");
    }
}
