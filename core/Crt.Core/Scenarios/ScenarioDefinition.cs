namespace Crt;

/// <summary>How a scenario assigns clusters to arms.</summary>
public enum AssignmentScheme
{
    /// <summary>Each cluster independently.</summary>
    Bernoulli,

    /// <summary>A fixed share of all clusters.</summary>
    Complete,

    /// <summary>A fixed share within each value of the strata variable.</summary>
    Stratified,

    /// <summary>Within pairs of neighbours in the order of the strata variable.</summary>
    Matched,
}

/// <summary>A named constant of a scenario.</summary>
public sealed partial record Parameter(string Name, double Value);

/// <summary>A named expression, which may use the parameters and the variables before it.</summary>
public sealed partial record Variable(string Name, string Expression);

/// <summary>
/// A scenario as written, not yet checked: a scenario file's content. Expressions are text, empty where absent.
/// </summary>
/// <param name="Clusters">The number of clusters.</param>
/// <param name="Size">How many individuals are observed in a cluster.</param>
/// <param name="Outcome">The name of the variable that is the outcome.</param>
public sealed partial record ScenarioDefinition(int Clusters, string Size, string Outcome)
{
    /// <summary>The name that results carry.</summary>
    public string Name { get; init; } = "scenario";

    /// <summary>One line on what it shows.</summary>
    public string Description { get; init; } = "";

    /// <summary>The individuals in each cluster's source population; by default the size.</summary>
    public string Population { get; init; } = "";

    /// <summary>
    /// 1 for an individual whose outcome is seen, and 0 for one whose is missing. It may use any variable.
    /// </summary>
    public string Observed { get; init; } = "";

    /// <summary>The true effect; by default it is computed from both potential outcomes.</summary>
    public string Effect { get; init; } = "";

    /// <summary>Constants that a sweep can change.</summary>
    public ImmutableArray<Parameter> Parameters { get; init; } = [];

    /// <summary>How clusters are assigned.</summary>
    public AssignmentScheme Scheme { get; init; }

    /// <summary>
    /// The probability of treatment. Under the stratified scheme it may depend on the strata variable.
    /// </summary>
    public string Pi { get; init; } = "0.5";

    /// <summary>The cluster variable that stratifies or matches.</summary>
    public string Strata { get; init; } = "";

    /// <summary>Drawn once per cluster, in order.</summary>
    public ImmutableArray<Variable> ClusterVariables { get; init; } = [];

    /// <summary>Drawn once per individual, in order.</summary>
    public ImmutableArray<Variable> IndividualVariables { get; init; } = [];

    /// <summary>The names of the variables that the analysis adjusts for.</summary>
    public ImmutableArray<string> Covariates { get; init; } = [];

    /// <summary>The estimators that a simulation compares unless told otherwise.</summary>
    public ImmutableArray<Estimator> Estimators { get; init; } =
        [Estimator.MixedUnadjusted, Estimator.MixedAncova1, Estimator.MixedAncova2];

    /// <summary>The probability of treatment that the variance assumes, if not <see cref="Pi"/>.</summary>
    public string AssumedPi { get; init; } = "";

    /// <summary>The strata variable again, if the variance should account for it.</summary>
    public string AnalysisStrata { get; init; } = "";

    /// <summary>Adds a parameter, or gives one a new value.</summary>
    public ScenarioDefinition WithParameter(string name, double value) => this with
    {
        Parameters = Parameters.Any(parameter => parameter.Name == name)
            ? [.. Parameters.Select(parameter => parameter.Name == name ? new Parameter(name, value) : parameter)]
            : Parameters.Add(new Parameter(name, value)),
    };

    /// <summary>Adds a variable that is drawn once per cluster.</summary>
    public ScenarioDefinition WithClusterVariable(string name, string expression) =>
        this with { ClusterVariables = ClusterVariables.Add(new Variable(name, expression)) };

    /// <summary>Adds a variable that is drawn once per individual.</summary>
    public ScenarioDefinition WithIndividualVariable(string name, string expression) =>
        this with { IndividualVariables = IndividualVariables.Add(new Variable(name, expression)) };

    /// <summary>Sets <see cref="Covariates"/> from any sequence.</summary>
    public ScenarioDefinition WithCovariates(params IEnumerable<string> names) => this with { Covariates = [.. names] };
}
