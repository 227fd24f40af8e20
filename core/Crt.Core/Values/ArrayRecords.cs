// The records that hold arrays, completed so that they compare and print by content.
// ValueTests finds any that is missing.
namespace Crt;

public sealed partial record Analysis
{
    /// <inheritdoc/>
    public bool Equals(Analysis? other) => Structure.Equal(this, other);

    /// <inheritdoc/>
    public override int GetHashCode() => Structure.Hash(this);

    /// <inheritdoc/>
    public override string ToString() => Structure.Text(this);
}

public sealed partial record AnalysisOptions
{
    /// <inheritdoc/>
    public bool Equals(AnalysisOptions? other) => Structure.Equal(this, other);

    /// <inheritdoc/>
    public override int GetHashCode() => Structure.Hash(this);

    /// <inheritdoc/>
    public override string ToString() => Structure.Text(this);
}

public sealed partial record ArmLosses
{
    /// <inheritdoc/>
    public bool Equals(ArmLosses? other) => Structure.Equal(this, other);

    /// <inheritdoc/>
    public override int GetHashCode() => Structure.Hash(this);

    /// <inheritdoc/>
    public override string ToString() => Structure.Text(this);
}

public sealed partial record CategoricalCovariate
{
    /// <inheritdoc/>
    public bool Equals(CategoricalCovariate? other) => Structure.Equal(this, other);

    /// <inheritdoc/>
    public override int GetHashCode() => Structure.Hash(this);

    /// <inheritdoc/>
    public override string ToString() => Structure.Text(this);
}

public sealed partial record Comparison
{
    /// <inheritdoc/>
    public bool Equals(Comparison? other) => Structure.Equal(this, other);

    /// <inheritdoc/>
    public override int GetHashCode() => Structure.Hash(this);

    /// <inheritdoc/>
    public override string ToString() => Structure.Text(this);
}

public sealed partial record ComparisonOptions
{
    /// <inheritdoc/>
    public bool Equals(ComparisonOptions? other) => Structure.Equal(this, other);

    /// <inheritdoc/>
    public override int GetHashCode() => Structure.Hash(this);

    /// <inheritdoc/>
    public override string ToString() => Structure.Text(this);
}

public sealed partial record Estimate
{
    /// <inheritdoc/>
    public bool Equals(Estimate? other) => Structure.Equal(this, other);

    /// <inheritdoc/>
    public override int GetHashCode() => Structure.Hash(this);

    /// <inheritdoc/>
    public override string ToString() => Structure.Text(this);
}

public sealed partial record GeneratedTrial
{
    /// <inheritdoc/>
    public bool Equals(GeneratedTrial? other) => Structure.Equal(this, other);

    /// <inheritdoc/>
    public override int GetHashCode() => Structure.Hash(this);

    /// <inheritdoc/>
    public override string ToString() => Structure.Text(this);
}

public sealed partial record Limit
{
    /// <inheritdoc/>
    public bool Equals(Limit? other) => Structure.Equal(this, other);

    /// <inheritdoc/>
    public override int GetHashCode() => Structure.Hash(this);

    /// <inheritdoc/>
    public override string ToString() => Structure.Text(this);
}

public sealed partial record NumericCovariate
{
    /// <inheritdoc/>
    public bool Equals(NumericCovariate? other) => Structure.Equal(this, other);

    /// <inheritdoc/>
    public override int GetHashCode() => Structure.Hash(this);

    /// <inheritdoc/>
    public override string ToString() => Structure.Text(this);
}

public sealed partial record Performance
{
    /// <inheritdoc/>
    public bool Equals(Performance? other) => Structure.Equal(this, other);

    /// <inheritdoc/>
    public override int GetHashCode() => Structure.Hash(this);

    /// <inheritdoc/>
    public override string ToString() => Structure.Text(this);
}

public sealed partial record PopulationMoments
{
    /// <inheritdoc/>
    public bool Equals(PopulationMoments? other) => Structure.Equal(this, other);

    /// <inheritdoc/>
    public override int GetHashCode() => Structure.Hash(this);

    /// <inheritdoc/>
    public override string ToString() => Structure.Text(this);
}

public sealed partial record ScenarioDefinition
{
    /// <inheritdoc/>
    public bool Equals(ScenarioDefinition? other) => Structure.Equal(this, other);

    /// <inheritdoc/>
    public override int GetHashCode() => Structure.Hash(this);

    /// <inheritdoc/>
    public override string ToString() => Structure.Text(this);
}

public sealed partial record Simulation
{
    /// <inheritdoc/>
    public bool Equals(Simulation? other) => Structure.Equal(this, other);

    /// <inheritdoc/>
    public override int GetHashCode() => Structure.Hash(this);

    /// <inheritdoc/>
    public override string ToString() => Structure.Text(this);
}

public sealed partial record SimulationOptions
{
    /// <inheritdoc/>
    public bool Equals(SimulationOptions? other) => Structure.Equal(this, other);

    /// <inheritdoc/>
    public override int GetHashCode() => Structure.Hash(this);

    /// <inheritdoc/>
    public override string ToString() => Structure.Text(this);
}

public sealed partial record Trial
{
    /// <inheritdoc/>
    public bool Equals(Trial? other) => Structure.Equal(this, other) && Incomplete == other!.Incomplete;

    /// <inheritdoc/>
    public override int GetHashCode() => Structure.Hash(this);

    /// <inheritdoc/>
    public override string ToString() =>
        $"Trial {{ {Names.Count(Clusters.Length, "cluster")}, {Clusters.Count(cluster => cluster.Treated)} treated, "
        + $"{Names.Count(Individuals, "individual")}, Outcome = {OutcomeName}, "
        + $"Covariates = {Structure.TextOf(Covariates.Select(covariate => covariate.Name).ToArray())} }}";
}

public sealed partial record TrialData
{
    /// <inheritdoc/>
    public bool Equals(TrialData? other) => Structure.Equal(this, other);

    /// <inheritdoc/>
    public override int GetHashCode() => Structure.Hash(this);

    /// <inheritdoc/>
    public override string ToString() => Structure.Text(this);
}

public sealed partial record Scenario
{
    /// <inheritdoc/>
    public bool Equals(Scenario? other) => Structure.Equal(this, other) && Structure.Same(Origin, other!.Origin);

    /// <inheritdoc/>
    public override int GetHashCode() => Structure.Hash(this);

    /// <inheritdoc/>
    public override string ToString() =>
        $"Scenario {{ Name = {Name}, Clusters = {Clusters}"
        + $"{string.Concat(Definition.Parameters.Select(parameter => $", {parameter.Name} = {parameter.Value}"))} }}";
}
