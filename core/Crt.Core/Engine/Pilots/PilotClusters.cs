using Crt.Kernels;
using MathNet.Numerics.LinearAlgebra;

namespace Crt;

/// <summary>Clusters resampled from a real trial, whose own difference between the arms is taken out.</summary>
internal sealed class PilotClusters : IClusterSource
{
    public const string DropoutParameter = "dropout";

    private readonly PilotPopulation population;
    private readonly PilotFit unadjusted;
    private readonly double effect, size, dropout;

    private PilotClusters(
        PilotPopulation population, PilotFit unadjusted, PilotRisks? risks,
        ScenarioDefinition definition, bool sharpNull)
    {
        (this.population, this.unadjusted, Risks, Definition) = (population, unadjusted, risks, definition);
        double Value(string name) => definition.Parameters.First(parameter => parameter.Name == name).Value;
        (effect, size, dropout) =
            (sharpNull ? 0 : Value(Scenario.EffectParameter), Value(Scenario.SizeParameter), Value(DropoutParameter));
        AssumedPi = double.Parse(definition.Pi, System.Globalization.CultureInfo.InvariantCulture);
        Check();
        Program = Write();
    }

    public ScenarioDefinition Definition { get; }

    public ScenarioProgram Program { get; }

    public Result<ScenarioProgram> Summaries => Program;

    public double AssumedPi { get; }

    /// <summary>Null for an outcome that is not binary.</summary>
    public PilotRisks? Risks { get; }

    public PilotSample Sample => population.Sample;

    /// <summary>The mean number of outcomes in a planned cluster.</summary>
    public double ObservedSize => size * (1 - dropout);

    /// <exception cref="ProblemException">The pilot cannot show how clusters vary.</exception>
    public static PilotClusters Create(Trial pilot)
    {
        AnalysisOptions.Require(
            pilot.Denominators.IsEmpty,
            $"A pilot needs a row for each individual, without trials or exposures. "
                + $"Expand its rows, or build the design from numbers.");
        int m = pilot.Clusters.Length, p = pilot.Covariates.Length;
        Limits.RequireRoom(new FitPlan(default, m, p).Length, default, m, p);
        var risks = PilotRisks.Of(pilot);
        var population = new PilotPopulation(PilotSample.Of(pilot, withCovariates: true));
        string strata = pilot.IsStratified ? "strata" : "";
        ImmutableArray<Estimator> withoutCovariates =
        [
            Estimator.MixedUnadjusted, Estimator.IndividualUnadjusted,
            Estimator.ClusterUnadjusted, Estimator.TotalsAncova2,
        ];
        var definition = new ScenarioDefinition(m, "", pilot.OutcomeName)
        {
            Name = "pilot",
            Parameters =
            [
                new Parameter(Scenario.EffectParameter, 0),
                new Parameter(Scenario.SizeParameter, population.Sample.MeanSize),
                new Parameter(DropoutParameter, 0),
            ],
            Scheme = pilot.IsStratified ? AssignmentScheme.Stratified : AssignmentScheme.Complete,
            Strata = strata,
            AnalysisStrata = strata,
            Covariates = [.. pilot.Covariates.Select(covariate => covariate.Name)],
            Estimators = p == 0 ? withoutCovariates : AnalysisOptions.AllEstimators,
        };
        PilotFit unadjusted = p == 0 ? population.Fit : new PilotFit(PilotSample.Of(pilot, withCovariates: false));
        return new PilotClusters(population, unadjusted, risks, definition, sharpNull: false);
    }

    public static void WriteTriangle(Matrix<double> symmetric, Span<double> target)
    {
        foreach ((int row, int column, double value) in symmetric.EnumerateIndexed())
        {
            target[Triangle.At(row, column)] = value;
        }
    }

    /// <summary>The pilot's variance components, with or without its covariates.</summary>
    public PilotFit Fit(bool adjusted) => adjusted ? population.Fit : unadjusted;

    public IClusterSource Redefined(ScenarioDefinition definition, bool sharpNull) =>
        new PilotClusters(population, unadjusted, Risks, definition, sharpNull);

    public Measure Truth(Estimand estimand, EffectScale scale)
    {
        AnalysisOptions.Require(
            scale == EffectScale.Difference || Risks is { Low: 0 },
            $"A pilot whose outcome is not 0 or 1 has the effect added to it, so it has only the difference scale.");
        double value = scale == EffectScale.Difference
            ? effect
            : Contrasts<Lane1>.Of(scale, 0, Risks!.Control, Risks.Control + effect).Value;
        return new Measure(value, 0);
    }

    /// <summary>Sizes keep their proportions, except that none falls below 1.</summary>
    private double SizeOf(PilotCluster cluster) => Math.Max(1, cluster.Size * (size / Sample.MeanSize));

    private void Check()
    {
        ScenarioModel.CheckClusters(Definition);
        AnalysisOptions.Require(Math.Abs(effect) < Limits.Magnitude, $"The effect must be a finite number.");
        AnalysisOptions.Require(AssumedPi is > 0 and < 1, $"pi must be between 0 and 1; it is {AssumedPi}.");
        AnalysisOptions.Require(
            dropout is >= 0 and < 1,
            $"The dropout is a share, at least 0 and below 1; it is {dropout}.");
        AnalysisOptions.Require(
            size == Sample.MeanSize || size is >= 1 and <= Limits.Population,
            $"The cluster size must be from 1 to {Limits.Population:N0}; it is {size}.");
        AnalysisOptions.Require(
            size == Sample.MeanSize || population.Fit.KnowsWithin,
            $"The pilot's clusters have too few rows to show the variation within them, "
                + $"so it cannot tell what another cluster size would do.");
        AnalysisOptions.Require(
            Risks is null || Risks.Control + effect is > 0 and < 1,
            $"The pilot's outcome is binary, with a risk of {Risks?.Control:G3} in its control arm. "
                + $"An effect of {effect:G6} would make that {Risks?.Control + effect:G3}, which is no risk. "
                + $"Give an effect between {-Risks?.Control:G3} and {1 - Risks?.Control:G3}.");
    }

    private ScenarioProgram Write()
    {
        int[] units = Sample.IsStratified
            ? [.. Sample.Strata.Select(stratum => stratum.Length)]
            : [.. Sample.Clusters.Select(_ => 1)];
        var shape = new ProgramShape
        {
            BlockRegisters = Instruction.FixedRegisters,
            Covariates = Sample.Covariates,
            Capacity = 1,
            Scheme = Sample.IsStratified ? Scheme.Stratified : Scheme.Complete,
            PoolSize = Sample.Clusters.Length,
            PoolUnits = units.Length,
            PoolResiduals = population.Residuals.Count,
            Pi = AssumedPi,
            TypicalRows = 1,
        };
        var pool = new Pool(shape);
        double[] constants = new double[pool.Length];
        (constants[Pool.Effect], constants[Pool.Retention]) = (effect, 1 - dropout);
        population.Iccs.ToArray().CopyTo(constants, pool.Iccs);
        population.Slopes.CopyTo(constants, pool.Slopes);
        population.Residuals.ToArray().CopyTo(constants, pool.Residuals);
        for (int unit = 0; unit < units.Length; unit++)
        {
            constants[pool.UnitStarts + unit + 1] = constants[pool.UnitStarts + unit] + units[unit];
        }

        Matrix<double> pooled = Sample.Within / Math.Max(1, Sample.WithinDf);
        foreach ((int i, PilotCluster cluster) in Sample.Clusters.Index())
        {
            int record = pool.Records + i * pool.RecordLength;
            constants[record + Pool.Size] = SizeOf(cluster);
            constants[record + Pool.Dispersion] = population.Dispersions[i];
            population.Centers.Row(i).ToArray().CopyTo(constants, record + Pool.Centers);
            population.Deviations.Row(i).ToArray().CopyTo(constants, record + pool.Deviations);
            WriteTriangle(
                cluster.Size > 1 ? cluster.Products / (cluster.Size - 1) : pooled,
                constants.AsSpan(record + pool.Covariances));
        }

        Risks?.Write(population, effect, pool, constants);
        return new ScenarioProgram(shape, [0], constants);
    }
}
