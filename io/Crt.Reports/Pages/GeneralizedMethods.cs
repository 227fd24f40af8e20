namespace Crt.Reports;

/// <summary>
/// The sentences of a methods paragraph that are particular to logistic and Poisson models and to GEE.
/// </summary>
internal static class GeneralizedMethods
{
    /// <summary>What was estimated and by which model, as the start of a sentence.</summary>
    public static string Lead(Analysis analysis, Estimate main)
    {
        AnalysisOptions options = analysis.Options;
        string effect = !options.IsOnLinkScale ? "average treatment effect on"
            : main.Estimator.IsMixed ? $"conditional (cluster-specific) {Methods.Effect(options)} for"
            : $"marginal (population-averaged) {Methods.Effect(options)} for";
        string offset = analysis.Trial.Exposure.IsEmpty ? "" : ", with the log of the exposure as an offset";
        return $"The {effect} {analysis.Trial.OutcomeName} was estimated by {Model(main.Estimator, options)}{offset}";
    }

    /// <summary>What is reported beside the ratio; empty for the linear model.</summary>
    public static string Beside(Analysis analysis, Estimate main)
    {
        bool binary = analysis.Options.Family == Family.Binomial;
        string whole = analysis.Trial.Exposure.IsEmpty ? "individuals" : "the exposure";
        string standardized = main.Marginal.Match(
            marginal => $"{(binary ? "Risks" : "Rates")} under each arm, their difference and their ratio "
                + $"were standardized over all {whole} from the model's predictions and residuals"
                + (marginal.Difference.Interval.HasValue ? ", with intervals from the jackknife." : "."),
            () => "");
        string[] sentences =
        [
            main.SetAside == 0 ? ""
                : $"The covariates or strata predicted the outcome of {Names.Count(main.SetAside, "individual")} perfectly, "
                    + "so the model's ratio was estimated from the others.",
            main.WorkingCorrelation == 0 ? "The working correlation could not be estimated, and was set to 0." : "",
            standardized,
            binary && main.Components.HasValue ? "The model's intracluster correlation is on the latent scale." : "",
        ];
        return string.Join(' ', sentences.Where(sentence => sentence.Length > 0));
    }

    private static string Model(Estimator estimator, AnalysisOptions options)
    {
        string name = Methods.ModelName(options.Family);
        string integral = options.Quadrature == 1
            ? "Laplace's approximation"
            : Invariant($"adaptive Gauss-Hermite quadrature on {options.Quadrature} points");
        if (estimator.IsMixed)
        {
            return $"a {name} mixed model with a normal random intercept for cluster, "
                + $"fitted by maximum likelihood with {integral}";
        }

        return estimator.IsGee
            ? $"generalized estimating equations for a {name} model with an exchangeable working correlation"
            : $"a {name} regression on individuals (estimating equations with working independence)";
    }
}
