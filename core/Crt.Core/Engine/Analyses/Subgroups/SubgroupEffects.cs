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

    /// <summary>Why each level that has no estimate has none.</summary>
    private readonly List<(string Text, Estimator Estimator)> unestimated = [];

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
        OptionRules.CheckSubgroups(analysis.Options);
        var effects = new SubgroupEffects(analysis.Trial, analysis.Options, cancellation);
        effects.RequireRows();
        Estimate WithSubgroups(Estimate estimate) => estimate with { Subgroups = effects.Of(estimate.Estimator) };
        EstimatorResult Extended(EstimatorResult result) => result with { Result = result.Result.Map(WithSubgroups) };
        return analysis.With([.. analysis.Results.Select(Extended)], effects.Notes(analysis));
    }

    private void RequireRows()
    {
        string[] coarse = options.NamesWhere(estimator => !estimator.IsOnIndividuals);
        AnalysisOptions.Require(
            coarse.Length == 0 || !model.VariesWithinClusters,
            $"The subgroup '{model.Name}' (--subgroup) varies within clusters, "
                + $"so {Names.Some(coarse)} cannot compare its levels. Choose another --estimator.");
    }

    /// <summary>Absent if no level can be estimated. One that cannot keeps its rows in the model.</summary>
    private Maybe<SubgroupAnalysis> Of(Estimator estimator)
    {
        AnalysisOptions single = options with { Estimators = [estimator.AsAncova1] };
        Result<Estimate> Fit(int first, int second)
        {
            Trial centered = model.Centered(first, second, estimator.IsAdjusted, options.VarianceOf(estimator));
            return ModelFits.Of([centered], single, cancellation)[0].Results[0];
        }

        List<(int Level, Estimate Estimate)> levels = [];
        for (int level = 0; level < model.Levels.Length; level++)
        {
            Result<Estimate> found = Lack(level) is { } lack ? lack : Fit(level, level);
            if (found is Success<Estimate> success)
            {
                levels.Add((level, success.Value));
            }
            else
            {
                unestimated.Add((Unestimated(level, ((Refusal<Estimate>)found).Problem), estimator));
            }
        }

        // Var((a + b) / 2) = (Var(a) + Var(b) + 2 Cov(a, b)) / 4, and every variance here is a quadratic form.
        static double VarianceOf(Estimate estimate) => estimate.StandardError * estimate.StandardError;
        Matrix<double> covariance = CreateMatrix.Dense<double>(Math.Max(1, levels.Count), Math.Max(1, levels.Count));
        for (int a = 0; a < levels.Count; a++)
        {
            covariance[a, a] = VarianceOf(levels[a].Estimate);
            for (int b = 0; b < a; b++)
            {
                double ofMean = Fit(levels[a].Level, levels[b].Level).Match(VarianceOf, _ => double.NaN);
                covariance[a, b] = covariance[b, a] = (2 * ofMean) - ((covariance[a, a] + covariance[b, b]) / 2);
            }
        }

        return levels.Count == 0
            ? default(Maybe<SubgroupAnalysis>)
            : new SubgroupAnalysis(
                [.. levels.Select(each => Effect(each.Estimate, each.Level))],
                Interaction(levels, covariance, single, estimator.IsAdjusted))
            {
                IsHotelling = IsHotelling(single),
            };
    }

    /// <summary>What the data alone show that a level lacks, or null.</summary>
    private Problem? Lack(int level)
    {
        (int controls, int treated) = model.Counts[level];
        if (Math.Min(controls, treated) < 2)
        {
            return new Problem(
                Cause.TooFewClusters,
                Invariant($"it is in {treated} treated and {controls} control clusters, and its effect needs two of each"));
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

    private string Unestimated(int level, Problem problem)
    {
        if (problem.Cause == Cause.LimitExceeded)
        {
            throw new ProblemException(
                problem.Cause,
                $"The effects in the levels of '{model.Name}' (--subgroup) cannot be computed. {problem.Message}");
        }

        string why = problem.Cause == Cause.RefitFailed && options.Family != Family.Gaussian
            ? "the jackknife cannot do without a cluster that has all of its events in one arm, or all its non-events. "
                + "Try a gee- estimator"
            : problem.Message.TrimEnd('.');
        return $"Level '{model.Levels[level]}' of '{model.Name}' has no estimate, "
            + $"and is not in the test of interaction: {why}";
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
        List<(int Level, Estimate Estimate)> levels, Matrix<double> covariance, AnalysisOptions single, bool adjusted)
    {
        int q = levels.Count - 1;
        if (q == 0 || !covariance.ForAll(double.IsFinite))
        {
            return default;
        }

        Matrix<double> contrasts =
            CreateMatrix.Dense(q, q + 1, (row, level) => level == 0 ? -1.0 : level == row + 1 ? 1 : 0);
        Vector<double> differences =
            contrasts * CreateVector.DenseOfEnumerable(levels.Select(each => options.Inferential(each.Estimate.Value)));
        Matrix<double> spread = contrasts * covariance.TransposeAndMultiply(contrasts);
        double wald = differences * spread.Solve(differences);
        double df = levels.Min(each => each.Estimate.DegreesOfFreedom);
        if (IsHtz(single))
        {
            Trial centered = model.Centered(levels[0].Level, levels[0].Level, adjusted, Variance.Cr2);
            df = Hotelling.DegreesOfFreedom(centered, single, levels.Skip(1).Select(each => model.Interaction(each.Level)));
        }

        double p = df > 0 && wald >= 0 && spread.ConditionNumber() < 1e10
            ? ReferenceDistribution.Of(single).JointPValue(wald, q, df, IsHotelling(single))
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
            || single.VarianceOf(single.Estimators[0]) == Variance.Jackknife
            || (model.VariesWithinClusters && !single.IsModelBased));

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

        foreach (string note in AnalysisNotes.Merged(unestimated, options.Estimators.Length))
        {
            yield return note;
        }

        bool IsThin(int level) =>
            Math.Min(model.Counts[level].Controls, model.Counts[level].Treated) is >= 2 and < FewClusters;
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
