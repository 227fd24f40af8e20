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
        return rows * (10.0 * plan.Shape.Instructions + plan.Fit.MostColumns) + (plan.Fit.Settings.Models.IsGeneralized
            ? Of(plan.Fit, DrawnCells.AreNeeded(plan.Fit) ? rows : 0)
            : Of(plan.Fit));
    }

    /// <summary>For generalized models, each of whose fits passes over the cells several times.</summary>
    public static double Of(in FitPlan plan, double cells)
    {
        const double Passes = 6, PerCell = 40, PerCluster = 200;
        double columns = plan.MostColumns, points = Math.Max(1, 2 * plan.Settings.Quadrature - 1);
        double fits = 1 + plan.Settings.Permutations + (GeneralizedPlan.HasRefits(plan.Settings) ? plan.Clusters : 0);
        double pass = points * (cells * (PerCell + 2.0 * plan.Varying * plan.Varying) + plan.Clusters * PerCluster)
            + (plan.Clusters + columns) * columns * columns;
        return fits * plan.Settings.Models.Count * Passes * pass;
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
