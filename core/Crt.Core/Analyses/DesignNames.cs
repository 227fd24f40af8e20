using Crt.Kernels;

namespace Crt;

/// <summary>The names of an estimator's design columns, in the kernels' order.</summary>
internal static class DesignNames
{
    public const string Size = "(Size)";

    /// <summary>The covariate columns, counting the totals estimator's column for size.</summary>
    public static int Covariates(Estimator estimator, int covariates) => covariates + (estimator == Estimator.TotalsAncova2 ? 1 : 0);

    public static string[] Of(Estimator estimator, string[] covariates)
    {
        string[] main = estimator == Estimator.TotalsAncova2 ? [Size, .. covariates] : covariates;
        return Model.Adjustment((int)estimator) switch
        {
            0 => ["(Intercept)", "treatment"],
            1 => ["(Intercept)", "treatment", .. main],
            _ => ["(Intercept)", "treatment", .. main, .. Array.ConvertAll(main, name => "treatment:" + name)],
        };
    }
}
