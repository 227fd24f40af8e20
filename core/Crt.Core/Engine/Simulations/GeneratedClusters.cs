using System.Globalization;

namespace Crt;

/// <summary>Trials from a user's function. The kernels draw nothing, so the program is only a shape.</summary>
/// <param name="Generator">One of the two kinds of function that <c>Scenario.FromGenerator</c> takes.</param>
/// <param name="Design">What it is asked for; or if it takes no design, what it was seen to give.</param>
/// <param name="Definition">What can be told of it from a trial.</param>
internal sealed record GeneratedClusters(Delegate Generator, DesignPoint Design, ScenarioDefinition Definition)
    : IClusterSource
{
    /// <summary>The replicates that are tried for a first valid trial.</summary>
    private const int Tries = 64;

    public bool IsFixed => Generator is Func<long, int, TrialData>;

    public Result<Kernels.ScenarioProgram> Summaries => new Problem(Cause.InvalidOption, "its generator gives rows");

    public double AssumedPi => 0;

    public Kernels.ScenarioProgram Program => new(Shape, [], []);

    private Kernels.ProgramShape Shape => new()
    {
        Covariates = Definition.Covariates.Length,
        Capacity = 1,
        Pi = Design.Pi,
        TypicalRows = Design.ClusterSize,
    };

    public static Result<GeneratedClusters> Create(string name, DesignPoint design, Delegate generator)
    {
        var definition = new ScenarioDefinition(design.Clusters, "", "") { Name = name };
        var source = new GeneratedClusters(generator, design, definition);
        Result<Trial> Sample(int replicate) => source.Draw(1, replicate).Bind(drawn => Trial.Create(drawn.Data));
        Result<Trial> sample =
            Enumerable.Range(1, Tries).Select(Sample).FirstOrDefault(trial => trial.IsSuccess) ?? Sample(1);
        return sample.Match<Result<GeneratedClusters>>(
            trial => source.DescribedBy(trial),
            problem => new Problem(
                problem.Cause, $"None of the first {Tries} replicates of '{name}' is a valid trial. {problem.Phrase}"));
    }

    public Result<GeneratedTrial> Draw(long seed, int replicate)
    {
        if (replicate < 1)
        {
            return new Problem(Cause.InvalidOption, $"Replicates are numbered from 1; there is no replicate {replicate}.");
        }

        return UserCode.Generating<GeneratedTrial>(() =>
        {
            TrialData data = Generator is Func<long, int, TrialData> generate
                ? generate(seed, replicate)
                : ((Func<DesignPoint, long, int, TrialData>)Generator)(Design, seed, replicate);
            return new GeneratedTrial(
                data, [.. data.Covariates.OfType<NumericCovariate>(), new(data.OutcomeName, data.Outcome)]);
        });
    }

    public IClusterSource Redefined(ScenarioDefinition definition, bool sharpNull)
    {
        double Value(string name) => definition.Parameters.First(parameter => parameter.Name == name).Value;
        double effect = sharpNull ? 0 : Value(Scenario.EffectParameter);
        var design = new DesignPoint(definition.Clusters, Value(Scenario.SizeParameter), effect)
        {
            Pi = double.Parse(definition.Pi, CultureInfo.InvariantCulture),
        };
        ScenarioModel.CheckClusters(definition);
        ScenarioModel.Check("effect", Math.Abs(effect) < Limits.Magnitude, $"the effect must be a finite number.");
        ScenarioModel.Check(
            "size",
            design.ClusterSize is >= 1 and <= Limits.Population,
            $"the size must be from 1 to {Limits.Population:N0}.");
        ScenarioModel.Check("pi", design.Pi is > 0 and < 1, $"pi must be between 0 and 1; it is {design.Pi}.");
        ScenarioModel.Check(
            $"'{definition.Name}'",
            !IsFixed || design == Design,
            $"the generator draws one design only. "
                + $"To vary the clusters, size or effect, give a generator that takes a DesignPoint.",
            Cause.InvalidOption);
        return this with { Design = design, Definition = definition };
    }

    public Measure Truth(Estimand estimand, EffectScale scale) => new(Design.Effect, 0);

    private GeneratedClusters DescribedBy(Trial trial)
    {
        int clusters = trial.Clusters.Length;
        var seen = new DesignPoint(clusters, (double)trial.Individuals / clusters, Design.Effect)
        {
            Pi = trial.Clusters.Average(cluster => cluster.Treated ? 1.0 : 0),
        };
        DesignPoint design = IsFixed ? seen : Design;
        string strata = trial.IsStratified ? "strata" : "";
        ScenarioDefinition definition = Definition with
        {
            Clusters = design.Clusters,
            Outcome = trial.OutcomeName,
            Parameters =
            [
                new(Scenario.SizeParameter, design.ClusterSize),
                new(Scenario.EffectParameter, design.Effect),
            ],
            Pi = Invariant($"{design.Pi}"),
            Strata = strata,
            AnalysisStrata = strata,
            Covariates = [.. trial.Covariates.Select(covariate => covariate.Name)],
            Estimators = trial.Covariates.IsEmpty ? [Estimator.MixedUnadjusted] : Definition.Estimators,
        };
        return this with { Design = design, Definition = definition };
    }
}
