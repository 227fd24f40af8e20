namespace Crt.Kernels.Gpu;

/// <summary>A generous count of one trial's multiply-adds.</summary>
internal static class TrialCost
{
    /// <summary>
    /// The most that a thread under a watchdog may be given, since no smaller launch can shorten that. It assumes that
    /// a thread does at least ten million a second, which has not been measured.
    /// </summary>
    public const double MostUnderWatchdog = 2e7;

    public static double Of(in SimulationPlan plan)
    {
        double rows = plan.Fit.Clusters * plan.Shape.TypicalRows;
        return rows * (10.0 * plan.Shape.Instructions + plan.Fit.MostColumns) + Of(plan.Fit);
    }

    public static double Of(in FitPlan plan)
    {
        double columns = plan.MostColumns, clusters = plan.Clusters;
        double estimators = plan.Settings.Models.Count;
        double refits = plan.Settings.Method.Has(VarianceTraits.Jackknife) ? clusters : 0;
        double fits = 1 + plan.Settings.Permutations + refits;
        return fits * estimators * (clusters + 10 * columns) * columns * columns;
    }
}
