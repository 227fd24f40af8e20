namespace Crt.Reports;

/// <summary>The analysis in sentences that can go into a paper.</summary>
internal static class MethodsParagraph
{
    public static string Of(Analysis analysis)
    {
        (Trial trial, AnalysisOptions options, Estimate main) =
            (analysis.Trial, analysis.Options, MainEstimate.Of(analysis));
        int lostOutcomes = trial.ControlLosses.MissingOutcome + trial.TreatedLosses.MissingOutcome;
        int lostCovariates = trial.ControlLosses.MissingCovariate + trial.TreatedLosses.MissingCovariate;
        string[] sentences =
        [
            options.IsGeneralized(main.Estimator)
                ? $"{GeneralizedMethods.Lead(analysis, main)}, {Adjustment(analysis, main)} ({Names.Of(main.Estimator)})."
                : $"The average treatment effect on {trial.OutcomeName} was estimated by {Model(main.Estimator, options)}, "
                    + $"{Adjustment(analysis, main)} ({Names.Of(main.Estimator)}; Wang et al., "
                    + "“On the mixed-model analysis of covariance in cluster-randomized trials”).",
            analysis.AdjustedForStrata
                ? "The model had an intercept for each stratum, since the share of clusters treated differed between strata."
                : "",
            analysis.Estimates.Length > 1 ? "The other estimators are shown for comparison." : "",
            options.Estimand == Estimand.Coefficient
                ? ""
                : $"The model's predictions were standardized to the {Names.Of(options.Estimand)} {Methods.Effect(options.Scale)}.",
            Inference(analysis, main),
            Recommended(main, options),
            options.Side == 0 ? "" : OneSided(main, options),
            main.Subgroups.HasValue ? Subgroups(analysis, main) : "",
            main.Permutation.Match(Permutation, () => ""),
            options.Space.Match(RandomizationMethods.OfTest, () => "").Trim(),
            GeneralizedMethods.Beside(analysis, main),
            main.Components is { HasValue: true, Value.IccInterval.HasValue: true }
                ? "The interval for the intracluster correlation is by profile likelihood."
                : "",
            lostOutcomes == 0 ? ""
                : options.MissingOutcomes == MissingOutcomes.Weight ? Weighting(analysis, main, lostOutcomes)
                : Invariant($"Individuals without an outcome ({lostOutcomes:N0}) were left out."),
            lostCovariates > 0 ? Invariant($"Individuals with a missing covariate ({lostCovariates:N0}) were left out.") : "",
            trial.IsImputed ? "Missing covariates were replaced by their mean, or given a category of their own." : "",
        ];
        return string.Join(" ", sentences.Where(sentence => sentence.Length > 0));
    }

    /// <summary>
    /// The reading steps and the family of tests, which hold for every analysis; empty if there are none.
    /// </summary>
    public static string OfReading(TrialTable table)
    {
        (int outcomes, int arms) = (table.Outcomes.Length, table.Contrasts.Length);
        string[] sentences =
        [
            .. table.Log.Methods,
            arms > 1 ? Invariant($"Each of {arms} arms was compared with the control, in those two arms' clusters.") : "",
            outcomes > 1 ? Invariant($"Each of {outcomes} outcomes was analyzed in the individuals who had it.") : "",
            arms * outcomes > 1 ? Invariant($"P-values are given both plain and adjusted across the {arms * outcomes} tests by Holm's method.") : "",
        ];
        return string.Join(" ", sentences.Where(sentence => sentence.Length > 0));
    }

    private static string OneSided(Estimate main, AnalysisOptions options) =>
        $"{Hypothesis.Line(options)}. By this estimate's own interval it was {(main.PValue < options.Alpha ? "" : "not ")}shown.";

    private static string Subgroups(Analysis analysis, Estimate main)
    {
        Variance variance =
            analysis.Options.VarianceOf(main.Estimator) is not Variance.Robust and var own ? own : Variance.Cr2;
        bool htz = variance == Variance.Cr2
            && !analysis.Options.IsGeneralized(main.Estimator)
            && analysis.Options is { Interval: IntervalKind.T, DegreesOfFreedom.HasValue: false };
        return $"Effects in the levels of {analysis.Trial.Subgroup.Value.Name} came from one model with a separate intercept and effect in each"
            + $"{(analysis.Trial.IsStratified ? " and an intercept for each stratum" : "")}, whose standard errors are {VarianceWords(variance)}; "
            + $"their equality was tested by {(htz ? "the HTZ test (Pustejovsky and Tipton, 2018)" : "a Wald test")}.";
    }

    private static string Weighting(Analysis analysis, Estimate main, int lost) =>
        Invariant($"Individuals without an outcome ({lost:N0}) were included by doubly robust standardization, assuming that outcomes ")
        + "were missing at random: the model predicted every individual's outcome, and its residuals were weighted by the inverse "
        + "probability of being observed, from a logistic regression on the covariates in each arm. The jackknife refitted both models. "
        + $"{WeightingNotes.TippingPoint(main, analysis.Trial, analysis.Options)}.";

    private static string Model(Estimator estimator, AnalysisOptions options) =>
        estimator.IsMixed
            ? "a linear mixed model with a random intercept for cluster, "
                + $"fitted by {(options.Reml ? "restricted " : "")}maximum likelihood"
        : estimator.IgnoresClusters ? "least squares on individuals"
        : estimator == Estimator.TotalsAncova2 ? "least squares on scaled cluster totals, with cluster size as a covariate"
        : "least squares on cluster means";

    private static string Adjustment(Analysis analysis, Estimate main)
    {
        IEnumerable<string> kept = main.Coefficients.Select(coefficient => coefficient.Name);
        string covariates =
            string.Join(", ", analysis.Trial.Covariates.Select(covariate => covariate.Name).Intersect(kept));
        return main.Estimator.IsAdjusted && covariates.Length > 0
            ? $"adjusting for {covariates}{(main.Estimator.HasProducts ? ", centered and interacted with treatment" : "")}"
            : analysis.AdjustedForStrata ? "adjusting for the strata" : "without adjustment";
    }

    private static string Inference(Analysis analysis, Estimate main)
    {
        AnalysisOptions options = AnalysisPresentation.OptionsUsed(analysis);
        string strata = !analysis.Trial.IsStratified || options.IsModelBased ? ""
            : options.VarianceOf(main.Estimator) == Variance.Jackknife
                ? ", allowing for stratified randomization (where the strata are pairs, a whole pair is left out)"
            : ", allowing for stratified randomization";
        return $"Standard errors are {VarianceWords(options.VarianceOf(main.Estimator))}{strata}, and "
            + $"{Methods.Level(options)} confidence intervals use the {Distribution(main.DegreesOfFreedom)}"
            + (options.IsRatio ? ", on the log scale." : ".");
    }

    private static string Permutation(PermutationResult test) =>
        "A randomization test compared the studentized estimate across "
        + Invariant($"{(test.Exact ? "all " : "")}{test.Assignments:N0} assignments of the clusters.");

    private static string Recommended(Estimate main, AnalysisOptions options)
    {
        if (main.Recommended.OrNull() is not { Differs: true } recommended)
        {
            return "";
        }

        string Ends(Interval interval) =>
            $"{Numbers.Like(interval.Low, main.StandardError)} to {Numbers.Like(interval.High, main.StandardError)}";
        return $"That interval, {Ends(main.Interval)}, differs materially from the recommended {Methods.Level(options)} interval, "
            + $"{Ends(recommended.Interval)}, whose standard error is {VarianceWords(recommended.Variance)} "
            + $"({Distribution(recommended.DegreesOfFreedom)}).";
    }

    private static string Distribution(double degreesOfFreedom) =>
        double.IsFinite(degreesOfFreedom)
            ? Invariant($"t distribution on {degreesOfFreedom:0.#} degrees of freedom")
            : "normal distribution";

    private static string VarianceWords(Variance variance) => variance switch
    {
        Variance.Robust => "from the estimator's influence function, and hold in large trials even if the model is wrong",
        Variance.Model => "model-based",
        Variance.ModelDf => "model-based, with a degrees-of-freedom correction",
        Variance.Cr0 => "from the cluster-robust sandwich (CR0)",
        Variance.Cr2 => "from the bias-reduced cluster-robust sandwich (CR2), with Satterthwaite degrees of freedom",
        Variance.Cr3 => "from the CR3 cluster-robust sandwich",
        Variance.Jackknife => "from the leave-one-cluster-out jackknife",
        Variance.Satterthwaite => "model-based, with Satterthwaite's degrees of freedom",
        Variance.KenwardRoger => "model-based, with Kenward and Roger's adjustment and degrees of freedom",
    };
}
