namespace Crt.Props;

/// <summary>The awkward designs, with an outcome of each family.</summary>
internal static class Outcomes
{
    public static Family[] Families { get; } = Enum.GetValues<Family>();

    /// <summary>Those with few covariates and at most 20 clusters, for laws that try many options on each.</summary>
    public static FsCheck.Arbitrary<AwkwardDesign> SmallDesigns() => Arbitraries.AwkwardDesigns().With(design => design with
    {
        Clusters = Math.Min(design.Clusters, 20),
        ClusterCovariates = Math.Min(design.ClusterCovariates, 2),
        IndividualCovariates = Math.Min(design.IndividualCovariates, 2),
    });

    /// <summary>Events are rare enough that some clusters, pairs and rare levels have none.</summary>
    public static Scenario Of(this AwkwardDesign design, Family family)
    {
        var definition = design.ToScenario().Definition;
        string expression = family switch
        {
            Family.Gaussian => "y",
            Family.Binomial => "y > 1.5",
            Family.Poisson => "poisson(exp(min(y, 3) - 2.5))",
        };
        return Scenario.Create(definition.WithIndividualVariable("outcome", expression) with { Outcome = "outcome", Effect = "" })
            .OrThrow();
    }

    public static TrialData Drawn(this AwkwardDesign design, Family family, int replicate = 1) =>
        design.Of(family).Generate(Law.Seed, replicate).OrThrow().Data;

    /// <summary>Each estimator's result; where the whole is refused, that refusal.</summary>
    public static Result<Estimate>[] Results(this Result<Trial> trial, AnalysisOptions options) =>
        [.. options.Estimators.Select(estimator => trial.Bind(valid => valid.Analyze(options.WithEstimators(estimator)))
            .Map(analysis => analysis.Estimates[0]))];

    /// <summary>"fitted", or the cause of a refusal.</summary>
    public static string Status<T>(this Result<T> result) => result.Match(_ => "fitted", problem => $"{problem.Cause}");

    /// <summary>Asserts one estimate, SE and degrees of freedom, where the estimate is on the scale of inference.</summary>
    public static void Same(
        (double Estimate, double Se, double Df) expected,
        (double Estimate, double Se, double Df) actual,
        double tolerance,
        string what)
    {
        Close.Absolute(expected.Estimate, actual.Estimate, tolerance * expected.Se, $"{what}: estimate");
        Close.Relative(expected.Se, actual.Se, tolerance, $"{what}: SE");
        Close.Absolute(1 / expected.Df, 1 / actual.Df, tolerance, $"{what}: 1 / df");
    }

    public static (double, double, double) Numbers(this Estimate estimate, AnalysisOptions options) =>
        (options.Inferential(estimate.Value), estimate.StandardError, estimate.DegreesOfFreedom);
}
