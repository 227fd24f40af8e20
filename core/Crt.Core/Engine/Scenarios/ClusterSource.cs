using Crt.Kernels;

namespace Crt;

/// <summary>Where a scenario's clusters come from: its expressions, or a pilot trial.</summary>
internal interface IClusterSource
{
    ScenarioProgram Program { get; }

    /// <summary>The program that draws no rows, or a problem whose message completes "because".</summary>
    Result<ScenarioProgram> Summaries { get; }

    /// <summary>The probability of treatment; 0 where it depends on the stratum.</summary>
    double Pi => Program.Shape.Pi;

    /// <summary>About how many individuals are drawn for a cluster.</summary>
    double TypicalRows => Program.Shape.TypicalRows;

    /// <summary>The source population of each cluster; 0 where it is the observed size.</summary>
    int Population => Program.Shape.Population;

    /// <summary>The probability of treatment that the variance assumes; 0 for the share of clusters treated.</summary>
    double AssumedPi { get; }

    IClusterSource Redefined(ScenarioDefinition definition, bool sharpNull);

    /// <summary>The true value, on the scale of inference.</summary>
    Measure Truth(Estimand estimand, EffectScale scale);
}

internal sealed class ComputedClusters(ScenarioModel model) : IClusterSource
{
    private readonly Lazy<Result<ScenarioProgram>> summaries = new(() => SummaryProgram.Of(model));
    private readonly Lazy<RowDraw> rows = new(() => new RowDraw(model));

    public ScenarioModel Model => model;

    public RowDraw Rows => rows.Value;

    public Result<ScenarioProgram> Summaries => summaries.Value;

    public ScenarioProgram Program { get; } = new ProgramWriter(model, []).Program;

    public double AssumedPi => model.AssumedPi;

    public IClusterSource Redefined(ScenarioDefinition definition, bool sharpNull) =>
        new ComputedClusters(new ScenarioModel(definition, sharpNull));

    public Measure Truth(Estimand estimand, EffectScale scale)
    {
        bool isStated = model.Effect.HasValue
            && scale == EffectScale.Difference
            && (estimand == Estimand.Coefficient || !model.SizeMayBeInformative);
        return isStated ? new Measure(model.Effect.Value, 0) : TrueEffect.Compute(Program, estimand, scale);
    }
}
