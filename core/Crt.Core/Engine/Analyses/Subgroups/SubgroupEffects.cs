using Crt.Kernels;
using MathNet.Numerics.LinearAlgebra;

namespace Crt;

/// <summary>Estimates the effect in each subgroup, and tests that they are equal.</summary>
internal sealed class SubgroupEffects
{
    /// <summary>With fewer clusters in an arm of a level, its interval was seen to cover too little.</summary>
    private const int FewClusters = 4;

    private readonly SubgroupModel model;
    private readonly AnalysisOptions options;
    private readonly CancellationToken cancellation;

    private SubgroupEffects(Trial trial, AnalysisOptions asked, CancellationToken cancellation)
    {
        model = new SubgroupModel(trial);
        this.cancellation = cancellation;

        // The influence function needs each covariate to be independent of the arm,
        // which a product with the arm is not.
        // A pair's own intercept is infinite as soon as it has no events, so other families leave pairs out instead.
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
        OptionRules.CheckSubgroups(analysis.Options);
        var effects = new SubgroupEffects(analysis.Trial, analysis.Options, cancellation);
        effects.RequireEstimable();
        Estimate WithSubgroups(Estimate estimate) => estimate with { Subgroups = effects.Of(estimate.Estimator) };
        EstimatorResult Extended(EstimatorResult result) => result with { Result = result.Result.Map(WithSubgroups) };
        return analysis.With([.. analysis.Results.Select(Extended)], effects.Notes(analysis));
    }

    private void RequireEstimable()
    {
        foreach ((string level, (int controls, int treated)) in model.Levels.Zip(model.Counts))
        {
            if (Math.Min(controls, treated) < 2)
            {
                throw new ProblemException(
                    Cause.TooFewClusters,
                    Invariant($"Level '{level}' of the subgroup '{model.Name}' is in {treated} treated "
                        + $"and {controls} control clusters, and its effect needs two of each. "
                        + $"Merge it with another level, or leave its rows out."));
            }
        }

        string[] coarse = options.NamesWhere(estimator => !estimator.IsOnIndividuals);
        AnalysisOptions.Require(
            coarse.Length == 0 || !model.VariesWithinClusters,
            $"The subgroup '{model.Name}' (--subgroup) varies within clusters, "
                + $"so {Names.Some(coarse)} cannot compare its levels. Choose another --estimator.");
    }

    private SubgroupAnalysis Of(Estimator estimator)
    {
        AnalysisOptions single = options with { Estimators = [estimator.AsAncova1] };
        Estimate Fit(int first, int second)
        {
            Trial centered = model.Centered(first, second, estimator.IsAdjusted, options.VarianceOf(estimator));
            Findings found = ModelFits.Of([centered], single, cancellation)[0];
            bool lostTerm = model.TermsIn(centered).Intersect(found.Dropped.Select(dropped => dropped.Column)).Any();
            return found.Results[0].Match(
                estimate => lostTerm ? throw Refused(Failures.Explain(FitStatus.NotIdentified)) : estimate,
                problem => throw Refused(problem));
        }

        Estimate[] levels = [.. model.Levels.Select((_, level) => Fit(level, level))];

        // Var((a + b) / 2) = (Var(a) + Var(b) + 2 Cov(a, b)) / 4, and every variance here is a quadratic form.
        static double VarianceOf(Estimate estimate) => estimate.StandardError * estimate.StandardError;
        Matrix<double> covariance = CreateMatrix.DenseOfDiagonalArray(Array.ConvertAll(levels, VarianceOf));
        for (int a = 0; a < levels.Length; a++)
        {
            for (int b = 0; b < a; b++)
            {
                double between = (2 * VarianceOf(Fit(a, b))) - ((covariance[a, a] + covariance[b, b]) / 2);
                covariance[a, b] = covariance[b, a] = between;
            }
        }

        return new SubgroupAnalysis(
            [.. levels.Select(Effect)],
            Interaction(levels, covariance, single, estimator.IsAdjusted));
    }

    /// <summary>Where pairs are left out whole, only those that have the level give it degrees of freedom.</summary>
    private SubgroupEffect Effect(Estimate estimate, int level)
    {
        double df = model.OmitsStrata(options.VarianceOf(estimate.Estimator))
            ? Math.Min(estimate.DegreesOfFreedom, model.StrataWith(level) - 1)
            : estimate.DegreesOfFreedom;
        Wald wald = new WaldInference(options).Of(options.Inferential(estimate.Value), estimate.StandardError, df);
        return new(model.Levels[level], estimate.Value, estimate.StandardError, wald.DegreesOfFreedom, wald.Interval);
    }

    /// <summary>
    /// The Wald test that each level's effect is the first's. It is absent if the clusters are too few for it.
    /// </summary>
    private Maybe<double> Interaction(
        Estimate[] levels, Matrix<double> covariance, AnalysisOptions single, bool adjusted)
    {
        int q = levels.Length - 1;
        Matrix<double> contrasts =
            CreateMatrix.Dense(q, q + 1, (row, level) => level == 0 ? -1.0 : level == row + 1 ? 1 : 0);
        Vector<double> differences =
            contrasts * CreateVector.DenseOfEnumerable(levels.Select(level => options.Inferential(level.Value)));
        Matrix<double> spread = contrasts * covariance.TransposeAndMultiply(contrasts);
        double wald = differences * spread.Solve(differences);
        double df = levels.Min(level => level.DegreesOfFreedom);
        if (single is { Variance: Variance.Cr2, Interval: IntervalKind.T, DegreesOfFreedom.HasValue: false }
            && !single.IsGeneralized(single.Estimators[0]))
        {
            Trial centered = model.Centered(0, 0, adjusted, Variance.Cr2);
            double eta = Hotelling.DegreesOfFreedom(centered, single, model.Interactions);
            df = eta - q + 1;
            wald *= df / eta;
        }

        return df > 0 && wald >= 0 && spread.ConditionNumber() < 1e10
            ? ReferenceDistribution.Of(single).JointPValue(wald, q, df)
            : default(Maybe<double>);
    }

    private ProblemException Refused(Problem problem)
    {
        string why = problem.Cause == Cause.RefitFailed && options.Family != Family.Gaussian
            ? "the jackknife needs a cluster that has all of a level's events in one arm, or all its non-events. "
                + "Merge that level with another, or use a gee- estimator"
            : problem.Message.TrimEnd('.');
        return new(problem.Cause, $"The effects in the levels of '{model.Name}' (--subgroup) cannot be computed: {why}.");
    }

    private IEnumerable<string> Notes(Analysis analysis)
    {
        bool[] omits = [.. options.Estimators.Select(estimator => model.OmitsStrata(options.VarianceOf(estimator)))];
        string strata = !analysis.Trial.IsStratified ? ""
            : omits.All(each => each) ? ". Its jackknife leaves out whole strata"
            : omits.Any(each => each) ? ", and an intercept for each stratum unless the jackknife leaves them out whole"
            : ", and an intercept for each stratum";
        string variance = analysis.Options.Variance != Variance.Cr2 && options.Variance == Variance.Cr2
            ? " Its variance is cr2."
            : "";
        yield return "The subgroups come from one model, "
            + $"with an intercept and an effect in each level of '{model.Name}'{strata}.{variance}";
        if (model.Unplaced > 0)
        {
            string rows = Names.Count(model.Unplaced, "row");
            yield return $"That model leaves out {rows} without a value of '{model.Name}'.";
        }

        bool IsThin(int level) => Math.Min(model.Counts[level].Controls, model.Counts[level].Treated) < FewClusters;
        string[] thin = [.. model.Levels.Where((_, level) => IsThin(level))];
        if (thin.Length > 0)
        {
            string noun = thin.Length == 1 ? "level" : "levels";
            yield return Invariant($"An arm has fewer than {FewClusters} clusters in {noun} {Names.Some(thin)}. "
                + $"Intervals there can cover less than they say, "
                + $"and the test of interaction has little power, or cannot be made.");
        }
    }
}
