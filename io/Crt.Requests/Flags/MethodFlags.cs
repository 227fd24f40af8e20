namespace Crt.Requests;

/// <summary>The options that say how a trial, real or simulated, is analyzed.</summary>
internal sealed class MethodFlags(Command command, string defaultEstimators)
{
    private readonly Flag family = new(command, "--family", "NAME",
        "gaussian (default); binomial for logistic models, which give an odds ratio; or poisson, for a rate ratio.");
    private readonly Flag estimator = EstimatorFlag(command, defaultEstimators);
    private readonly Flag variance = new(command, "--variance", "NAME",
        "robust (default), cr2 (recommended), cr0, cr3, jackknife, model, model-df, satterthwaite or kenward-roger.");
    private readonly Flag centering = new(command, "--centering", "estimated|fixed",
        "Whether ANCOVA2's variance allows for estimating the covariate means. Default: estimated.");
    private readonly Option<bool> reml =
        Flag.Switch(command, "--reml", "Fit mixed models by REML, as lmer does by default, not ML.");
    private readonly Flag quadrature = new(command, "--quadrature", "Q",
        "Adaptive Gauss-Hermite points for a logistic or Poisson mixed model. Default: 1, which is Laplace's method.");
    private readonly Flag interval =
        new(command, "--interval", "t|normal", "The distribution behind intervals and tests. Default: t.");
    private readonly Flag level = new(command, "--level", "P", "The confidence level. Default: 0.95.");
    private readonly Flag df =
        new(command, "--df", "N", "These degrees of freedom, where an analysis plan fixes them.");
    private readonly Flag alternative = new(command, "--alternative", "less|greater",
        "Test on one side: less if lower outcomes are better. It rejects where the interval lies beyond the margin.");
    private readonly Flag margin = new(command, "--margin", "D",
        "With --alternative: the effect to test against, with its sign, or as a ratio where the effect is one. "
            + "Default: no effect.");
    private readonly Flag missingOutcomes = new(command, "--missing-outcomes", "drop|weight",
        "Leave out rows without an outcome (default), or allow for them by doubly robust standardization.");
    private readonly Flag estimand = new(command, "--estimand", "cluster|individual",
        "Standardize to the cluster-average or the individual-average effect, with the jackknife.");
    private readonly Flag scale =
        new(command, "--scale", "NAME", "With --estimand: difference (default), ratio or odds-ratio.");
    private readonly Flag permutations = new(command, "--permutations", "B",
        "Add a randomization test with B re-assignments, or all of them if there are no more.");

    private enum Average
    {
        Cluster,
        Individual,
    }

    public static Flag EstimatorFlag(Command command, string fallback) => new(command, "--estimator", "NAME,...|all",
        "mixed-, individual-, cluster- or gee- with unadjusted, ancova1 or ancova2; or totals-ancova2. "
            + $"Default: {fallback}.");

    public static ImmutableArray<Estimator> Estimators(Flag flag, ParseResult parsed, Family family = Family.Gaussian)
    {
        ImmutableArray<Estimator> Named(string name) => name.Equals("all", StringComparison.OrdinalIgnoreCase)
            ? AnalysisOptions.AllEstimatorsOf(family)
            : [flag.ToChoice<Estimator>(name)];
        return [.. flag.List(parsed).SelectMany(name => Named(name)).Distinct()];
    }

    public AnalysisOptions Read(ParseResult parsed)
    {
        Flag.Require(
            !estimand.IsIn(parsed) || !variance.IsIn(parsed) || variance.Choice<Variance>(parsed) == Variance.Jackknife,
            $"--estimand uses the jackknife, not {variance.Text(parsed)}. Leave out --variance.");
        bool weighted = missingOutcomes.Choice<MissingOutcomes>(parsed) == MissingOutcomes.Weight;
        Flag.Require(
            estimand.IsIn(parsed) || weighted || scale.Choice<EffectScale>(parsed) == EffectScale.Difference,
            $"--scale {scale.Text(parsed)} needs --estimand cluster or --estimand individual.");
        return new AnalysisOptions
        {
            Family = family.Choice<Family>(parsed),
            Quadrature = quadrature.Count(parsed, 1),
            Estimators = Estimators(estimator, parsed, family.Choice<Family>(parsed)),
            Variance = variance.Choice<Variance>(parsed),
            Recommend = !variance.IsIn(parsed),
            Centering = centering.Choice<Centering>(parsed),
            Reml = parsed.GetValue(reml),
            Interval = interval.Choice<IntervalKind>(parsed),
            Level = level.Number(parsed).Or(AnalysisOptions.Default.Level),
            DegreesOfFreedom = df.Number(parsed),
            Alternative = alternative.Choice<Alternative>(parsed),
            Margin = margin.Number(parsed),
            MissingOutcomes = missingOutcomes.Choice<MissingOutcomes>(parsed),
            Estimand =
                !estimand.IsIn(parsed) ? Estimand.Coefficient
                : estimand.Choice<Average>(parsed) == Average.Cluster ? Estimand.ClusterAverage
                : Estimand.IndividualAverage,
            Scale = scale.Choice<EffectScale>(parsed),
            Permutations = permutations.Count(parsed, 0),
        };
    }
}
