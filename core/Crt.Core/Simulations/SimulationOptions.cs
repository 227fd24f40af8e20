namespace Crt;

/// <summary>What a simulation runs. The defaults are those of <c>crt simulate</c>.</summary>
public sealed partial record SimulationOptions
{
    /// <summary>The default options.</summary>
    public static SimulationOptions Default { get; } = new();

    /// <summary>How many trials to draw.</summary>
    public int Replicates { get; init; } = 10_000;

    /// <summary>The key of the random numbers.</summary>
    public long Seed { get; init; } = 1;

    /// <summary>
    /// How trials are drawn. If absent, a simulation draws rows, and a power analysis or a search draws summaries
    /// wherever that is exact and no custom estimator needs rows.
    /// </summary>
    public Maybe<DrawMethod> Draw { get; init; }

    /// <summary>How each trial is analyzed, and on which back end.</summary>
    public AnalysisOptions Analysis { get; init; } = AnalysisOptions.Default;

    /// <summary>
    /// Whether the variance accounts for the assignment's strata even if the scenario does not ask for that.
    /// </summary>
    public bool Stratified { get; init; }

    /// <summary>
    /// Estimators of your own, scored on the same replicates. Their results follow the built-in ones'.
    /// </summary>
    public ImmutableArray<CustomEstimator> CustomEstimators { get; init; } = [];

    /// <summary>Adds to <see cref="CustomEstimators"/>.</summary>
    public SimulationOptions WithCustomEstimator(string name, Func<Trial, CustomFit> fit) =>
        this with { CustomEstimators = CustomEstimators.Add(new CustomEstimator(name, fit)) };

    /// <summary>Whether only the rejections are read, so that a standard error need only settle its test.</summary>
    internal bool CountsOnlyRejections { get; init; }
}
