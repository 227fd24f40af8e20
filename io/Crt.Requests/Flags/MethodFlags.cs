namespace Crt.Requests;

/// <summary>The options that say how a trial, real or simulated, is analyzed.</summary>
internal sealed class MethodFlags(Command command, string defaultEstimators)
{
    private readonly Flag estimator = EstimatorFlag(command, defaultEstimators);
    private readonly Flag variance = new(
        command,
        "--variance",
        "NAME",
        "robust (default), model, model-df, cr0, cr2, cr3 or jackknife. With few clusters, use cr2.");
    private readonly Flag centering = new(
        command,
        "--centering",
        "estimated|fixed",
        "Whether ANCOVA2's variance allows for estimating the covariate means. Default: estimated.");
    private readonly Option<bool> reml = Flag.Switch(command, "--reml", "Fit mixed models by REML, as lmer does by default, not ML.");
    private readonly Flag interval = new(command, "--interval", "t|normal", "The distribution behind intervals and tests. Default: t.");
    private readonly Flag level = new(command, "--level", "P", "The confidence level. Default: 0.95.");
    private readonly Flag estimand = new(
        command,
        "--estimand",
        "cluster|individual",
        "Standardize to the cluster-average or the individual-average effect, with the jackknife.");
    private readonly Flag scale = new(command, "--scale", "NAME", "With --estimand: difference (default), ratio or odds-ratio.");
    private readonly Flag permutations = new(
        command,
        "--permutations",
        "B",
        "Add a randomization test with B re-assignments, or all of them if there are no more.");

    private enum Average
    {
        Cluster,
        Individual,
    }

    public static Flag EstimatorFlag(Command command, string fallback) => new(command, "--estimator", "NAME,...|all",
        $"mixed-, individual- or cluster- with unadjusted, ancova1 or ancova2; or totals-ancova2. Default: {fallback}.");

    public static ImmutableArray<Estimator> Estimators(Flag flag, ParseResult parsed) =>
        [
            .. flag.List(parsed)
                .SelectMany(name =>
                    name.Equals("all", StringComparison.OrdinalIgnoreCase) ? AnalysisOptions.AllEstimators : [flag.ToChoice<Estimator>(name)])
                .Distinct(),
        ];

    public AnalysisOptions Read(ParseResult parsed)
    {
        Flag.Require(!estimand.IsIn(parsed) || !variance.IsIn(parsed) || variance.Choice<Variance>(parsed) == Variance.Jackknife,
            $"--estimand uses the jackknife, not {variance.Text(parsed)}. Leave out --variance.");
        Flag.Require(estimand.IsIn(parsed) || scale.Choice<EffectScale>(parsed) == EffectScale.Difference,
            $"--scale {scale.Text(parsed)} needs --estimand cluster or --estimand individual.");
        return new AnalysisOptions
        {
            Estimators = Estimators(estimator, parsed),
            Variance = variance.Choice<Variance>(parsed),
            Recommend = !variance.IsIn(parsed),
            Centering = centering.Choice<Centering>(parsed),
            Reml = parsed.GetValue(reml),
            Interval = interval.Choice<IntervalKind>(parsed),
            Level = level.Number(parsed).Or(AnalysisOptions.Default.Level),
            Estimand =
                !estimand.IsIn(parsed) ? Estimand.Coefficient
                : estimand.Choice<Average>(parsed) == Average.Cluster ? Estimand.ClusterAverage
                : Estimand.IndividualAverage,
            Scale = scale.Choice<EffectScale>(parsed),
            Permutations = permutations.Count(parsed, 0),
        };
    }
}
