using Crt.Kernels;

namespace Crt;

/// <summary>Clusters resampled from a real trial, whose own cluster-level difference between the arms is taken out.</summary>
internal sealed record PilotClusters(Trial Pilot, double[] Pool, ScenarioDefinition Definition, double Effect, double AssumedPi) : IClusterSource
{
    public ScenarioProgram Program => new(new ProgramShape
    {
        Constants = 1,
        ClusterRegisters = Instruction.FixedRegisters,
        Covariates = Pilot.Covariates.Length,
        Capacity = 1,
        Scheme = (Scheme)Definition.Scheme,
        PoolSize = Pilot.Clusters.Length,
        Pi = AssumedPi,
        TypicalRows = 1,
    }, [0], [Effect, .. Pool]);

    public static Result<PilotClusters> Create(Trial pilot) =>
        pilot
            .Analyze(AnalysisOptions.Default.WithEstimators(Estimator.ClusterUnadjusted))
            .Map(analysis =>
            {
                var summaries = new SummarizedTrial(pilot.Rows);
                string strata = pilot.IsStratified ? "strata" : "";
                var definition = new ScenarioDefinition(pilot.Clusters.Length, "", pilot.OutcomeName)
                {
                    Name = "pilot",
                    Parameters = [new Parameter(Scenario.EffectParameter, 0)],
                    Scheme = pilot.IsStratified ? AssignmentScheme.Stratified : AssignmentScheme.Complete,
                    Strata = strata,
                    AnalysisStrata = strata,
                    Covariates = [.. pilot.Covariates.Select(covariate => covariate.Name)],
                    Estimators = pilot.Covariates.IsEmpty
                        ? [Estimator.MixedUnadjusted, Estimator.IndividualUnadjusted, Estimator.ClusterUnadjusted, Estimator.TotalsAncova2]
                        : AnalysisOptions.AllEstimators,
                };
                return new PilotClusters(pilot, summaries.Without(analysis.Estimates[0].Value)[^summaries.Summaries.Length..], definition, 0, 0.5);
            });

    public IClusterSource Redefined(ScenarioDefinition definition, bool sharpNull)
    {
        double effect = definition.Parameters[0].Value, pi = double.Parse(definition.Pi, System.Globalization.CultureInfo.InvariantCulture);
        ScenarioModel.CheckClusters(definition);
        ScenarioModel.Check("effect", Math.Abs(effect) < Limits.Magnitude, $"the effect must be a finite number.");
        ScenarioModel.Check("pi", pi is > 0 and < 1, $"pi must be between 0 and 1; it is {pi}.");
        return this with { Definition = definition, Effect = sharpNull ? 0 : effect, AssumedPi = pi };
    }

    public Measure Truth(Estimand estimand, EffectScale scale)
    {
        AnalysisOptions.Require(scale == EffectScale.Difference, $"A pilot's effect is added to the outcome, so it has only the difference scale.");
        return new Measure(Effect, 0);
    }
}
