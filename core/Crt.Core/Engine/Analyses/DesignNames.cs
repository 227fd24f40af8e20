using Crt.Kernels;

namespace Crt;

/// <summary>The names of an estimator's design columns, in the kernels' order.</summary>
internal static class DesignNames
{
    public const string Intercept = "(Intercept)", Size = "(Size)", Stratum = "(Stratum)";

    public static string[] Of(Estimator estimator, string[] covariates)
    {
        Model model = Model.Of(estimator);
        string[] main = model.Level == Level.ClusterTotals ? [Size, .. covariates] : covariates;
        return model.Adjustment switch
        {
            Adjustment.None => [Intercept, "treatment"],
            Adjustment.Ancova1 => [Intercept, "treatment", .. main],
            Adjustment.Ancova2 => [Intercept, "treatment", .. main, .. main.Select(name => "treatment:" + name)],
        };
    }
}
