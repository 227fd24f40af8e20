using System.Text.Json.Serialization;
using FsCheck;
using FsCheck.Fluent;

namespace Crt.Testing;

/// <summary>How an awkward design assigns its clusters.</summary>
public enum Allotment
{
    /// <summary>A fixed number treated.</summary>
    Complete,

    /// <summary>The same share treated in each of three strata, which differ in their outcomes.</summary>
    Strata,

    /// <summary>A third, a half and two thirds treated in those strata.</summary>
    UnequalStrata,

    /// <summary>One of each pair of similar clusters.</summary>
    Pairs,
}

/// <summary>
/// A trial of the kinds that are common in practice and hard on an interval. The default is an easy one, of 30 clusters
/// of 12 with an effect of 0.3, and shrinking moves back towards it.
/// </summary>
[JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)]
public sealed record AwkwardDesign
{
    /// <summary>The clusters that are randomized.</summary>
    public int Clusters { get; init; } = 30;

    /// <summary>How they are assigned. The analysis knows the strata or the pairs.</summary>
    /// <exception cref="ArgumentOutOfRangeException">It is set to a value that the enumeration lacks.</exception>
    public Allotment Allotment
    {
        get;
        init => field = Enum.IsDefined(value)
            ? value
            : throw new ArgumentOutOfRangeException(nameof(value), $"{value} is no Allotment.");
    }

    /// <summary>The share treated, under complete randomization or equal strata.</summary>
    public double Pi { get; init; } = 0.5;

    /// <summary>Each cluster's chance of being lost whole.</summary>
    public double Lost { get; init; }

    /// <summary>The cluster-level covariates, of which the first matters.</summary>
    public int ClusterCovariates { get; init; }

    /// <summary>The individual-level covariates, of which the first matters.</summary>
    public int IndividualCovariates { get; init; }

    /// <summary>Whether a further covariate marks a level that a tenth of the clusters have.</summary>
    public bool RareLevel { get; init; }

    /// <summary>The treated arm's standard deviations over the control arm's.</summary>
    public double TreatedSpread { get; init; } = 1;

    /// <summary>Whether sizes vary, with a coefficient of variation of 0.7.</summary>
    public bool UnevenSizes { get; init; }

    /// <summary>Whether the errors are log-normal, as costs are.</summary>
    public bool Skewed { get; init; }

    /// <summary>The scenario, with its true effect stated.</summary>
    public Scenario ToScenario()
    {
        bool stratified = Allotment != Allotment.Complete;
        string[] onClusters = [.. Enumerable.Range(1, ClusterCovariates).Select(c => Invariant($"z{c}"))];
        string[] onIndividuals = [.. Enumerable.Range(1, IndividualCovariates).Select(c => Invariant($"x{c}"))];
        string[] predictive =
            [.. onClusters.Take(1), .. onIndividuals.Take(1), .. stratified ? ["s"] : Array.Empty<string>()];
        string noise = Skewed ? "exp(g + normal(0, 1)) - exp(0.545)" : "g + normal(0, 1)";
        string outcome = Invariant($"0.3 * A + {string.Concat(predictive.Select(name => $"0.5 * {name} + "))}")
            + Invariant($"(1 + A * ({TreatedSpread} - 1)) * ({noise})");
        string size = UnevenSizes ? "max(1, min(60, round(gamma(2, 6))))" : "12";
        return Scenario.Create(new ScenarioDefinition(Clusters, Invariant($"{size} * bernoulli(1 - {Lost})"), "y")
        {
            Name = "awkward",
            Effect = "0.3",
            Scheme = !stratified ? AssignmentScheme.Complete
                : Allotment == Allotment.Pairs ? AssignmentScheme.Matched
                : AssignmentScheme.Stratified,
            Pi = Allotment switch
            {
                Allotment.Complete or Allotment.Strata => Invariant($"{Pi}"),
                Allotment.UnequalStrata => "(s + 1) / 6",
                Allotment.Pairs => "0.5",
            },
            Strata = stratified ? "s" : "",
            AnalysisStrata = stratified ? "s" : "",
            ClusterVariables =
            [
                new("s", Allotment == Allotment.Pairs ? "normal(0, 1)" : "uniform_int(1, 3)"),
                new("g", "normal(0, 0.3)"),
                new("rare", "bernoulli(0.1)"),
                .. onClusters.Select(name => new Variable(name, "normal(0, 1)")),
            ],
            IndividualVariables =
            [
                .. onIndividuals.Select(name => new Variable(name, "normal(0, 1)")),
                new("y", outcome),
            ],
            Covariates = [.. onClusters, .. onIndividuals, .. RareLevel ? ["rare"] : Array.Empty<string>()],
            Estimators = [Estimator.MixedAncova1],
        }).OrThrow();
    }

    internal static Gen<AwkwardDesign> Any() =>
        from clusters in Gen.Elements(12, 16, 20, 30, 48)
        from allotment in Gen.Elements(Enum.GetValues<Allotment>())
        from pi in Gen.Elements(0.5, 0.5, 0.25, 0.33, 0.67)
        from lost in Gen.Elements(0, 0, 0.1)
        from onClusters in Gen.Choose(0, Math.Min(5, clusters / 6))
        from onIndividuals in Gen.Elements(0, 1, 1, 3, 10)
        from spread in Gen.Elements(1, 1, 0.5, 2, 3)
        from switches in Gen.Elements(false, false, true).ArrayOf(3)
        select new AwkwardDesign
        {
            Clusters = clusters,
            Allotment = allotment,
            Pi = allotment is Allotment.Complete or Allotment.Strata ? pi : 0.5,
            Lost = lost,
            ClusterCovariates = onClusters,
            IndividualCovariates = onIndividuals,
            TreatedSpread = spread,
            RareLevel = switches[0],
            UnevenSizes = switches[1],
            Skewed = switches[2],
        };

    internal IEnumerable<AwkwardDesign> Simpler() =>
        new[]
        {
            this with { Allotment = Allotment.Complete },
            this with { Skewed = false },
            this with { IndividualCovariates = 0 },
            this with { ClusterCovariates = 0 },
            this with { RareLevel = false },
            this with { UnevenSizes = false },
            this with { Lost = 0 },
            this with { TreatedSpread = 1 },
            this with { Pi = 0.5 },
            this with { Clusters = Math.Max(Clusters, 30) },
        }.Where(simpler => simpler != this);
}
