namespace Crt.Reports;

/// <summary>The analysis in sentences that can go into a paper.</summary>
internal static class MethodsParagraph
{
    /// <param name="analysis">The analysis.</param>
    /// <param name="rows">Its rows of the table, one for each estimator, which hold the conclusions.</param>
    public static string Of(Analysis analysis, AnalysisRow[] rows)
    {
        AnalysisOptions options = analysis.Options;
        Estimate main = MainEstimate.Of(analysis);
        string[] sentences =
        [
            Lead(analysis, main),
            Strata(analysis),
            analysis.Estimates.Length > 1 ? "The other estimators are shown for comparison." : "",
            options.Estimand == Estimand.Coefficient
                ? ""
                : "The model's predictions were standardized "
                    + $"to the {Names.Of(options.Estimand)} {Methods.Effect(options.Scale)}.",
            Inference(analysis, main),
            Recommended(main, options),
            options.Side == 0 ? "" : OneSided(rows[options.Estimators.IndexOf(main.Estimator)], options),
            main.Subgroups.HasValue ? Subgroups(analysis, main) : "",
            main.Permutation.Match(Permutation, () => ""),
            options.Space.Match(RandomizationMethods.OfTest, () => "").Trim(),
            GeneralizedMethods.Beside(analysis, main),
            main.Components is { HasValue: true, Value.IccInterval.HasValue: true }
                ? "The interval for the intracluster correlation is by profile likelihood."
                : "",
            .. MissingValues(analysis, main),
        ];
        return string.Join(" ", sentences.Where(sentence => sentence.Length > 0));
    }

    /// <summary>
    /// The reading steps and the family of tests, which hold for every analysis; empty if there are none.
    /// </summary>
    public static string OfReading(TrialTable table)
    {
        (int outcomes, int arms) = (table.OutcomeNames.Length, table.Contrasts.Length);
        List<string> sentences = [.. table.Log.Methods];
        if (arms > 1)
        {
            sentences.Add(Invariant($"Each of {arms} arms was compared with the control, ")
                + "in those two arms' clusters.");
        }

        if (outcomes > 1)
        {
            sentences.Add(Invariant($"Each of {outcomes} outcomes was analyzed in the individuals who had it."));
        }

        if (arms * outcomes > 1)
        {
            sentences.Add("P-values are given both plain and adjusted "
                + Invariant($"across the {arms * outcomes} tests by Holm's method."));
        }

        return string.Join(" ", sentences);
    }

    private static string Lead(Analysis analysis, Estimate main)
    {
        string adjustment = Adjustment(analysis, main), name = Names.Of(main.Estimator);
        return analysis.Options.IsGeneralized(main.Estimator)
            ? $"{GeneralizedMethods.Lead(analysis, main)}, {adjustment} ({name})."
            : $"The average treatment effect on {analysis.Trial.OutcomeName} "
                + $"was estimated by {Model(main.Estimator, analysis.Options)}, {adjustment} ({name}; Wang et al., "
                + "“On the mixed-model analysis of covariance in cluster-randomized trials”).";
    }

    private static IEnumerable<string> MissingValues(Analysis analysis, Estimate main)
    {
        Trial trial = analysis.Trial;
        int lostOutcomes = trial.ControlLosses.MissingOutcome + trial.TreatedLosses.MissingOutcome;
        int lostCovariates = trial.ControlLosses.MissingCovariate + trial.TreatedLosses.MissingCovariate;
        if (analysis.Weighted is { } weighted)
        {
            lostCovariates += lostOutcomes - weighted.Predicted();
            yield return Weighting(analysis, main, weighted);
        }
        else if (lostOutcomes > 0)
        {
            yield return Invariant($"Individuals without an outcome ({lostOutcomes:N0}) were left out.");
        }

        if (lostCovariates > 0)
        {
            yield return Invariant($"Individuals with a missing covariate ({lostCovariates:N0}) were left out.");
        }

        if (trial.IsImputed)
        {
            yield return "Missing covariates were replaced by their mean, or given a category of their own.";
        }
    }

    /// <summary>The table's conclusion, and the recommended variance's wherever the table has that too.</summary>
    private static string OneSided(AnalysisRow row, AnalysisOptions options)
    {
        bool isAdjusted = row.Own!.HolmP.HasValue;
        string PValue(Inference test) => Numbers.PValue(test.DecisiveP) switch
        {
            ['<', .. var bound] => $"< {bound}",
            var value => $"= {value}",
        };
        bool IsShown(Inference test) => Hypothesis.IsShown(options, test);
        string Evidence(Inference test) => $"({(isAdjusted ? "Holm-adjusted " : "")}one-sided p {PValue(test)})";
        string Verdict(Inference test) => IsShown(test) ? "shown" : "not shown";

        string family = isAdjusted ? ", and if that p-value stays below it after Holm's adjustment" : "";
        string start = $"{Hypothesis.Line(options)}{family}. {Hypothesis.Claim(options)} was";
        if (row is not { Recommendation.Differs: true, Recommended: { } recommended })
        {
            return $"{start} {Verdict(row.Own)} {Evidence(row.Own)}.";
        }

        string link = IsShown(recommended) == IsShown(row.Own) ? "and" : "but";
        return $"{start} {Verdict(recommended)} by the recommended analysis {Evidence(recommended)}, "
            + $"{link} {Verdict(row.Own)} by the first {Evidence(row.Own)}.";
    }

    private static string Subgroups(Analysis analysis, Estimate main)
    {
        Variance variance =
            analysis.Options.VarianceOf(main.Estimator) is not Variance.Robust and var own ? own : Variance.Cr2;
        bool htz = variance == Variance.Cr2
            && !analysis.Options.IsGeneralized(main.Estimator)
            && analysis.Options is { Interval: IntervalKind.T, DegreesOfFreedom.HasValue: false };
        string strata = analysis.Trial.IsStratified ? " and an intercept for each stratum" : "";
        string test = htz ? "the HTZ test (Pustejovsky and Tipton, 2018)"
            : main.Subgroups.Value.IsHotelling ? "a Wald test, referred to Hotelling's T² distribution"
            : "a Wald test";
        return $"Effects in the levels of {analysis.Trial.Subgroup.Value.Name} came from one model "
            + $"with a separate intercept and effect in each{strata}, "
            + $"whose standard errors are {VarianceWords(variance)}; "
            + (main.Subgroups.Value.InteractionP.HasValue
                ? $"their equality was tested by {test}."
                : "their equality could not be tested.")
            + Captions.Unestimated(analysis, main);
    }

    private static string Weighting(Analysis analysis, Estimate main, WeightedRows weighted)
    {
        int unseen = weighted.Clusters.Length - analysis.Trial.Clusters.Length;
        string clusters = unseen > 0 ? $", including {Names.Count(unseen, "whole cluster")}" : "";
        return Invariant($"Individuals without an outcome ({weighted.Predicted():N0}{clusters}) ")
            + "were included by doubly robust standardization, "
            + "assuming that outcomes were missing at random: the model predicted every individual's outcome, "
            + "and its residuals were weighted by the inverse probability of being observed, "
            + "from a logistic regression on the covariates in each arm. The jackknife refitted both models. "
            + $"{WeightingNotes.Remark(main, analysis.Trial, analysis.Options).Text}.";
    }

    /// <summary>How the strata entered the model; empty if they did not.</summary>
    private static string Strata(Analysis analysis) =>
        analysis.AdjustedForStrata
            ? "The model had an intercept for each stratum, "
                + "since the share of clusters treated differed between strata."
            : analysis is { Weighted: not null, Trial.IsStratified: true }
                ? "The model had an intercept for each stratum, and each stratum had its own probability of treatment."
                : "";

    private static string Model(Estimator estimator, AnalysisOptions options)
    {
        if (estimator.IsMixed)
        {
            return "a linear mixed model with a random intercept for cluster, "
                + $"fitted by {(options.Reml ? "restricted " : "")}maximum likelihood";
        }

        string rows = estimator.IgnoresClusters ? "individuals"
            : estimator == Estimator.TotalsAncova2 ? "scaled cluster totals, with cluster size as a covariate"
            : "cluster means";
        return $"least squares on {rows}";
    }

    private static string Adjustment(Analysis analysis, Estimate main)
    {
        IEnumerable<string> kept = main.Coefficients.Select(coefficient => coefficient.Name);
        string covariates =
            string.Join(", ", analysis.Trial.Covariates.Select(covariate => covariate.Name).Intersect(kept));
        string products = main.Estimator.HasProducts ? ", centered and interacted with treatment" : "";
        return main.Estimator.IsAdjusted && covariates.Length > 0 ? $"adjusting for {covariates}{products}"
            : Strata(analysis).Length > 0 ? "adjusting for the strata"
            : "without adjustment";
    }

    private static string Inference(Analysis analysis, Estimate main)
    {
        AnalysisOptions options = AnalysisPresentation.OptionsUsed(analysis);
        string strata = !analysis.Trial.IsStratified || options.IsModelBased ? ""
            : analysis.Weighted is { OmitsStrata: true }
                ? ", allowing for stratified randomization (a whole stratum is left out at a time)"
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
        return $"That interval, {Ends(main.Interval)}, differs materially "
            + $"from the recommended {Methods.Level(options)} interval, "
            + $"{Ends(recommended.Interval)}, whose standard error is {VarianceWords(recommended.Variance)} "
            + $"({Distribution(recommended.DegreesOfFreedom)}).";
    }

    private static string Distribution(double degreesOfFreedom) =>
        double.IsFinite(degreesOfFreedom)
            ? Invariant($"t distribution on {degreesOfFreedom:0.#} degrees of freedom")
            : "normal distribution";

    private static string VarianceWords(Variance variance) => variance switch
    {
        Variance.Robust =>
            "from the estimator's influence function, and hold in large trials even if the model is wrong",
        Variance.Model => "model-based",
        Variance.ModelDf => "model-based, with a degrees-of-freedom correction",
        Variance.Cr0 => "from the cluster-robust sandwich (CR0)",
        Variance.Cr1 => "from the cluster-robust sandwich with Stata's small-sample factor (CR1)",
        Variance.Cr2 => "from the bias-reduced cluster-robust sandwich (CR2), with Satterthwaite degrees of freedom",
        Variance.Cr3 => "from the CR3 cluster-robust sandwich",
        Variance.Jackknife => "from the leave-one-cluster-out jackknife",
        Variance.Satterthwaite => "model-based, with Satterthwaite's degrees of freedom",
        Variance.KenwardRoger => "model-based, with Kenward and Roger's adjustment and degrees of freedom",
    };
}
