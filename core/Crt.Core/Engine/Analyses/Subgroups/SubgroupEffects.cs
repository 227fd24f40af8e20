using Crt.Kernels;

namespace Crt;

/// <summary>Estimates the effect in each subgroup, and tests that they are equal.</summary>
internal sealed class SubgroupEffects
{
    /// <summary>With fewer clusters in an arm of a level, its interval was seen to cover too little.</summary>
    private const int FewClusters = 4;

    private readonly SubgroupModel model;
    private readonly AnalysisOptions options;
    private readonly CancellationToken cancellation;

    /// <summary>Why each level that has no estimate has none.</summary>
    private readonly List<(Note Note, Estimator Estimator)> unestimated = [];

    private SubgroupEffects(Trial trial, AnalysisOptions asked, CancellationToken cancellation)
    {
        model = new SubgroupModel(trial);
        this.cancellation = cancellation;

        // The influence function needs each covariate to be independent of the arm,
        // which a product with the arm is not.
        // Under a link, an intercept for each pair would bias the ratios, so other families leave pairs out instead.
        Variance byDefault = asked.Family == Family.Gaussian ? Variance.Cr2
            : model.OmitsStrata(Variance.Jackknife) ? Variance.Jackknife
            : Variance.Robust;
        options = asked with
        {
            Variance = asked.Variance == Variance.Robust ? byDefault : asked.Variance,
            Recommend = false,
            IccInterval = false,
            MarginalIntervals = false,
            Permutations = 0,
        };
    }

    public static Analysis AddTo(Analysis analysis, CancellationToken cancellation)
    {
        OptionRules.Check(analysis.Options, Flags.Subgroup);
        var effects = new SubgroupEffects(analysis.Trial, analysis.Options, cancellation);
        effects.RequireRows();
        Estimate WithSubgroups(Estimate estimate) => estimate with { Subgroups = effects.Of(estimate.Estimator) };
        EstimatorResult Extended(EstimatorResult result) => result with { Result = result.Result.Map(WithSubgroups) };
        return analysis.Adding([.. analysis.Results.Select(Extended)], effects.Notes(analysis));
    }

    private void RequireRows()
    {
        string[] coarse = options.NamesWhere(estimator => !estimator.IsOnIndividuals);
        AnalysisOptions.Require(
            coarse.Length == 0 || !model.VariesWithinClusters,
            $"The subgroup '{model.Name}' ({Flags.Subgroup}) varies within clusters, "
                + $"so {Names.Some(coarse)} cannot compare its levels. Choose another {Flags.Estimator}.");
    }

    /// <summary>Absent if no level can be estimated. One that cannot keeps its rows in the model.</summary>
    private Maybe<SubgroupAnalysis> Of(Estimator estimator)
    {
        AnalysisOptions single = options with { Estimators = [estimator.AsAncova1], Variance = options.VarianceOf(estimator) };
        Problem?[] problems = [.. Enumerable.Range(0, model.Levels.Length).Select(Lack)];

        // One fit gives every level. Only if it fails, which may be the reference's fault, does the next level take over.
        Findings? fit = null;
        int reference = -1;
        while (fit?.Effects is null && (reference = Array.IndexOf(problems, null)) >= 0)
        {
            fit = ModelFits.Of([model.Against(reference, estimator.IsAdjusted, single.Variance)], single, cancellation)[0];
            problems[reference] = (fit.Results[0] as Refusal<Estimate>)?.Problem;
        }

        List<LevelEffect> levels = [];
        for (int level = 0; level < problems.Length; level++)
        {
            LevelEffect? own = problems[level] is null ? new(level, model.EffectIn(level, reference), fit!.Effects!) : null;
            if ((problems[level] ?? Flaw(own!.Estimate, fit!.Results[0].OrThrow())) is { } problem)
            {
                unestimated.Add((Unestimated(level, problem), estimator));
            }
            else
            {
                levels.Add(own!);
            }
        }

        return levels.Count == 0
            ? default(Maybe<SubgroupAnalysis>)
            : new SubgroupAnalysis([.. levels.Select(level => Effect(level, single))], Interaction(levels, fit!.Effects!, single))
            {
                IsHotelling = IsHotelling(single),
            };
    }

    /// <summary>Why a level has no effect although the model could be fitted, or null.</summary>
    private static Problem? Flaw(EstimatedContrast effect, Estimate fit) =>
        double.IsNaN(effect.Value) ? Failures.Explain(fit.SetAside > 0 ? FitStatus.Separation : FitStatus.NotIdentified)
        : double.IsNaN(effect.StandardError) ? Failures.Explain(FitStatus.RefitFailed)
        : effect.StandardError == 0 ? Failures.Explain(FitStatus.PerfectFit)
        : effect.DegreesOfFreedom > 1 - 1e-9 ? null
        : Failures.Explain(FitStatus.TooFewClusters);

    /// <summary>What the data alone show that a level lacks, or null.</summary>
    private Problem? Lack(int level)
    {
        (int controls, int treated) = model.Counts[level];
        if (Math.Min(controls, treated) < 2)
        {
            return new Problem(
                Cause.TooFewClusters,
                $"it is in {treated} treated and {controls} control clusters, and its effect needs two of each");
        }

        string? EdgeIn(bool arm) =>
            options.Family == Family.Gaussian ? null : PerfectLevels.Edge(options.Family, model.MeansIn(level, arm));
        string? edges = (EdgeIn(false), EdgeIn(true)) switch
        {
            ({ } both, { } other) when both == other => $"{both} in either arm",
            (_, { } edge) => $"{edge} in the treated arm",
            ({ } edge, null) => $"{edge} in the control arm",
            (null, null) => null,
        };
        return edges is null ? null : new Problem(Cause.NoEvents, $"it has {edges}, so its ratio is not finite");
    }

    private Note Unestimated(int level, Problem problem)
    {
        if (problem.Cause == Cause.LimitExceeded)
        {
            throw new ProblemException(
                problem.Cause,
                $"The effects in the levels of '{model.Name}' ({Flags.Subgroup}) cannot be computed. {problem.Phrase}");
        }

        Phrase why = problem.Cause == Cause.RefitFailed && options.Family != Family.Gaussian
            ? "the jackknife cannot do without a cluster that has all of its events in one arm, or all its non-events. "
                + "Try a gee- estimator"
            : problem.Phrase;
        return NoteOn.SubgroupNotEstimated(model.Name, model.Levels[level], why);
    }

    /// <summary>Where pairs are left out whole, only those that have the level give it degrees of freedom.</summary>
    private SubgroupEffect Effect(LevelEffect level, AnalysisOptions single)
    {
        (double value, double se, double df) = level.Estimate;
        df = model.OmitsStrata(single.Variance) ? Math.Min(df, model.StrataWith(level.Level) - 1) : df;
        Wald wald = new WaldInference(options).Of(value, se, df);
        return new(model.Levels[level.Level], options.Natural(value), se, wald.DegreesOfFreedom, wald.Interval);
    }

    /// <summary>
    /// The Wald test that each level's effect is the first's. It is absent if the clusters are too few for it.
    /// </summary>
    private Maybe<double> Interaction(List<LevelEffect> levels, FittedEffects effects, AnalysisOptions single)
    {
        double[][] differences =
            [.. levels.Skip(1).Select(each => each.Contrast.Zip(levels[0].Contrast, (own, first) => own - first).ToArray())];
        double wald = differences.Length > 0 ? effects.Wald(differences) : double.NaN;
        double df = !(wald >= 0) ? double.NaN
            : IsHtz(single) ? effects.DegreesOfFreedom(differences)
            : levels.Min(each => each.Estimate.DegreesOfFreedom);
        double p = df > 0
            ? ReferenceDistribution.Of(single).JointPValue(wald, differences.Length, df, IsHotelling(single))
            : double.NaN;
        return double.IsNaN(p) ? default(Maybe<double>) : p;
    }

    private static bool IsHtz(AnalysisOptions single) =>
        single is { Variance: Variance.Cr2, Interval: IntervalKind.T, DegreesOfFreedom.HasValue: false }
        && !single.IsGeneralized(single.Estimators[0]);

    /// <summary>Levels that are made of whole clusters have next to no covariances for a sandwich to get wrong.</summary>
    private bool IsHotelling(AnalysisOptions single) =>
        single.Interval == IntervalKind.T
        && (IsHtz(single)
            || single.Variance == Variance.Jackknife
            || (model.VariesWithinClusters && !single.IsModelBased));

    private IEnumerable<Note> Notes(Analysis analysis)
    {
        IEnumerable<bool> omits = options.Estimators.Select(estimator => model.OmitsStrata(options.VarianceOf(estimator)));
        bool saysCr2 = analysis.Options.Variance != Variance.Cr2 && options.Variance == Variance.Cr2;
        bool IsThin(int level) =>
            Math.Min(model.Counts[level].Controls, model.Counts[level].Treated) is >= 2 and < FewClusters;
        string[] thin = [.. model.Levels.Where((_, level) => IsThin(level))];
        Note?[] notes =
        [
            NoteOn.SubgroupModel(model.Name, analysis.Trial.IsStratified ? [.. omits] : [], saysCr2),
            model.Unplaced > 0 ? NoteOn.RowsWithoutSubgroup(model.Name, model.Unplaced) : null,
            .. AnalysisNotes.Merged(unestimated, options.Estimators.Length),
            thin.Length > 0 ? NoteOn.ThinSubgroup(FewClusters, thin) : null,
        ];
        return notes.OfType<Note>();
    }

    private sealed class LevelEffect(int level, double[] contrast, FittedEffects effects)
    {
        public int Level => level;

        public double[] Contrast { get; } = contrast;

        public EstimatedContrast Estimate { get; } = effects.Of(contrast);
    }
}
