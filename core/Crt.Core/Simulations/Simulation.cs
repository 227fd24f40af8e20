namespace Crt;

/// <summary>A Monte Carlo estimate with its standard error.</summary>
public readonly partial record struct Measure(double Value, double Mcse);

/// <summary>How many replicates could not be fitted for one cause.</summary>
public sealed partial record FailureCount(Problem Problem, int Count);

/// <summary>
/// How one estimator did, over the replicates that it could fit; a measure is absent if there were under two. For
/// ratios and odds ratios, bias and standard errors are on the log scale.
/// </summary>
public sealed partial record Performance
{
    internal Performance()
    {
    }

    /// <summary>The estimator's name: a custom one's own, or one like <c>mixed-ancova1</c>.</summary>
    public string Name { get; internal init; } = "";

    /// <summary>The built-in estimator. For a custom one it is -1, which equals none of them.</summary>
    public Estimator Estimator { get; internal init; }

    /// <summary>The replicates that were fitted.</summary>
    public int Replicates { get; internal init; }

    /// <summary>The replicates that were not, by cause. They enter no measure.</summary>
    public ImmutableArray<FailureCount> Failures { get; internal init; }

    /// <summary>The number of replicates that were not fitted.</summary>
    public int Failed => Failures.Sum(failure => failure.Count);

    /// <summary>
    /// The true value that it is scored against. A logistic or Poisson coefficient has its own, as a ratio: conditional
    /// for a mixed model, and otherwise marginal. A custom estimator beside those has the marginal one without
    /// covariates.
    /// </summary>
    public Measure Effect { get; internal init; }

    /// <summary>The mean estimate less the true effect.</summary>
    public Maybe<Measure> Bias { get; internal init; }

    /// <summary>The standard deviation of the estimates.</summary>
    public Maybe<Measure> EmpiricalSe { get; internal init; }

    /// <summary>
    /// The mean standard error by the chosen variance, the robust one if that is model-based, or a custom estimator's
    /// own. A logistic, Poisson or GEE model has none beside a model-based one.
    /// </summary>
    public Maybe<Measure> MeanRobustSe { get; internal init; }

    /// <summary>The mean model-based standard error. A standardized estimand or a custom estimator has none.</summary>
    public Maybe<Measure> MeanModelSe { get; internal init; }

    /// <summary>The coverage of the intervals that go with <see cref="MeanRobustSe"/>.</summary>
    public Maybe<Measure> RobustCoverage { get; internal init; }

    /// <summary>The coverage of the intervals that go with <see cref="MeanModelSe"/>.</summary>
    public Maybe<Measure> ModelCoverage { get; internal init; }

    /// <summary>How often the chosen variance's test rejects no effect, or the margin.</summary>
    public Maybe<Measure> Power { get; internal init; }

    /// <summary>
    /// The first estimator's variance over this one's, on the replicates that both fitted. Where the two estimate
    /// different odds ratios, each variance is first divided by the squared distance of its own true value from the
    /// hypothesis, so that this is the ratio of the clusters that they need for one power. It is then absent if the
    /// hypothesis is true.
    /// </summary>
    public Maybe<Measure> RelativeEfficiency { get; internal init; }

    /// <summary>How often the permutation test rejects, if it was run.</summary>
    public Maybe<Measure> PermutationPower { get; internal init; }

    /// <summary>How often the test of informative cluster size rejects, for a standardized estimand.</summary>
    public Maybe<Measure> SizeTestPower { get; internal init; }
}

/// <summary>A simulation's results.</summary>
public sealed partial record Simulation
{
    internal Simulation(
        Scenario scenario, SimulationOptions options, Measure effect, ImmutableArray<Performance> results) =>
        (Scenario, Options, Effect, Results) = (scenario, options, effect, results);

    /// <summary>The scenario.</summary>
    public Scenario Scenario { get; }

    /// <summary>The options, with the scenario's estimators, pi and strata and the way of drawing filled in.</summary>
    public SimulationOptions Options { get; }

    /// <summary>The first estimator's true value. Its Monte Carlo error is 0 where the scenario states it.</summary>
    public Measure Effect { get; }

    /// <summary>One for each estimator in the order asked for: the built-in ones, then the custom ones.</summary>
    public ImmutableArray<Performance> Results { get; }
}
