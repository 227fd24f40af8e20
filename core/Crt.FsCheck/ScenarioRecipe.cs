using System.Text.Json.Serialization;
using FsCheck;
using FsCheck.Fluent;

namespace Crt.Testing;

/// <summary>The distribution of a recipe's outcome around its linear predictor.</summary>
public enum OutcomeKind
{
    /// <summary>Normal errors.</summary>
    Normal,

    /// <summary>Gamma errors.</summary>
    Skewed,

    /// <summary>Bernoulli, through a logistic link.</summary>
    Binary,

    /// <summary>Poisson, through a bounded link.</summary>
    Count,
}

/// <summary>
/// A scenario with a covariate x and a cluster-level stratum s, as a few switches. The default is a trial without
/// effect that the mixed model describes exactly, and shrinking turns switches back towards it.
/// </summary>
[JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)]
public sealed record ScenarioRecipe
{
    private const double StratumShare = 0.4;

    /// <summary>The outcome's distribution.</summary>
    /// <exception cref="ArgumentOutOfRangeException">It is set to a value that the enumeration lacks.</exception>
    public OutcomeKind Outcome
    {
        get;
        init => field = Enum.IsDefined(value)
            ? value
            : throw new ArgumentOutOfRangeException(nameof(value), $"{value} is no OutcomeKind.");
    }

    /// <summary>The treatment's term in the linear predictor.</summary>
    public int Effect { get; init; }

    /// <summary>The slope of x.</summary>
    public int Slope { get; init; }

    /// <summary>The further slope of the cluster's mean of x.</summary>
    public int Context { get; init; }

    /// <summary>How much treatment changes the slope of x.</summary>
    public int Heterogeneity { get; init; }

    /// <summary>The stratum's term, which treatment doubles.</summary>
    public int Stratum { get; init; }

    /// <summary>Whether the mean bends in x.</summary>
    public bool NonLinear { get; init; }

    /// <summary>Whether an outcome depends on the next person's x, so that correlation is not exchangeable.</summary>
    public bool Neighbours { get; init; }

    /// <summary>Whether sizes run from 2 to 12, or are all 6.</summary>
    public bool VariableSizes { get; init; }

    /// <summary>The probability of treatment.</summary>
    public double Pi { get; init; } = 0.5;

    /// <summary>Whether randomization, and the variance, are stratified by s. Generated recipes are not.</summary>
    public bool Stratified { get; init; }

    /// <summary>Whether s is a covariate beside x.</summary>
    public bool AdjustsForStratum { get; init; }

    private string Formula
    {
        get
        {
            (int Weight, string Term)[] terms =
            [
                (Effect, "A"),
                (Slope, "x"),
                (Context, "mean(x)"),
                (Heterogeneity, "A * x"),
                (Stratum, "(1 + A) * s"),
                (NonLinear ? 1 : 0, "(1 + A) * exp(sin(2 * x))"),
                (Neighbours ? 2 : 0, "next(x)"),
            ];
            static string Signed((int Weight, string Term) term) =>
                Invariant($" {(term.Weight < 0 ? '-' : '+')} {Math.Abs(term.Weight)} * {term.Term}");
            string predictor = "g" + string.Concat(terms.Where(term => term.Weight != 0).Select(Signed));
            return Outcome switch
            {
                OutcomeKind.Normal => $"{predictor} + normal(0, 1)",
                OutcomeKind.Skewed => $"{predictor} + gamma(1, 2)",
                OutcomeKind.Binary => $"bernoulli(logistic({predictor} - 1))",
                _ => $"poisson(5 * logistic({predictor} - 1))",
            };
        }
    }

    /// <summary>The scenario, at a number of clusters.</summary>
    public Scenario ToScenario(int clusters)
    {
        var definition = new ScenarioDefinition(clusters, VariableSizes ? "uniform_int(2, 12)" : "6", "y")
        {
            Name = "recipe",
            Population = VariableSizes ? "12" : "6",
            Pi = Invariant($"{Pi}"),
            Scheme = Stratified ? AssignmentScheme.Stratified : AssignmentScheme.Bernoulli,
            Strata = Stratified ? "s" : "",
            AnalysisStrata = Stratified ? "s" : "",
            ClusterVariables =
            [
                new("s", Invariant($"bernoulli({StratumShare})")),
                new("g", "normal(0, 1)"),
                new("u", "normal(0, 0.5)"),
            ],
            IndividualVariables = [new("x", "u + normal(0, 1)"), new("y", Formula)],
            Covariates = AdjustsForStratum ? ["x", "s"] : ["x"],
        };
        return Scenario.Create(definition).OrThrow();
    }

    /// <inheritdoc/>
    public override string ToString()
    {
        string sizes = VariableSizes ? "2 to 12" : "6";
        string stratified = Stratified ? ", stratified" : "";
        string covariates = AdjustsForStratum ? "x and s" : "x";
        return Invariant($"y = {Formula}; sizes {sizes}; pi = {Pi}{stratified}; adjusting for {covariates}");
    }

    /// <summary>
    /// The scenario, with its true effect where that is plain, which saves the large draw that would find it.
    /// </summary>
    internal Scenario WithEffectStated(int clusters)
    {
        Scenario scenario = ToScenario(clusters);
        string effect = Invariant($"{Effect + StratumShare * Stratum}");
        return Outcome is OutcomeKind.Normal or OutcomeKind.Skewed && !NonLinear
            ? Scenario.Create(scenario.Definition with { Effect = effect }).OrThrow()
            : scenario;
    }

    internal static Gen<ScenarioRecipe> Any() =>
        from outcome in Gen.Elements(Enum.GetValues<OutcomeKind>())
        from weights in Gen.Choose(-2, 2).ArrayOf(5)
        from switches in Gen.Elements(false, true).ArrayOf(4)
        from pi in Gen.Elements(0.3, 0.5, 0.5, 0.7)
        select new ScenarioRecipe
        {
            Outcome = outcome,
            Effect = weights[0],
            Slope = weights[1],
            Context = weights[2],
            Heterogeneity = 2 * weights[3],
            Stratum = weights[4],
            NonLinear = switches[0],
            Neighbours = switches[1],
            VariableSizes = switches[2],
            AdjustsForStratum = switches[3],
            Pi = pi,
        };

    /// <summary>The plainest first, since each try is a simulation and many faults show in any scenario.</summary>
    internal IEnumerable<ScenarioRecipe> Simpler() =>
        new[]
        {
            new ScenarioRecipe { Stratified = Stratified },
            this with { Outcome = OutcomeKind.Normal },
            this with { Effect = 0 },
            this with { Slope = 0 },
            this with { Context = 0 },
            this with { Heterogeneity = 0 },
            this with { Stratum = 0 },
            this with { NonLinear = false },
            this with { Neighbours = false },
            this with { VariableSizes = false },
            this with { AdjustsForStratum = false },
            this with { Pi = 0.5 },
        }.Where(simpler => simpler != this);
}
