namespace Crt.Kernels.Gpu;

/// <summary>A generous count of one trial's multiply-adds.</summary>
internal static class TrialCost
{
    /// <summary>
    /// The most that a thread under a watchdog may be given, since no smaller launch can shorten that. It assumes that
    /// a thread does at least ten million a second, which has not been measured.
    /// </summary>
    public const double MostUnderWatchdog = 2e7;

    public static double Of<TFamily>(in SimulationPlan plan) where TFamily : unmanaged, IFamily<TFamily>
    {
        double rows = plan.Fit.Clusters * plan.Shape.TypicalRows;
        return rows * (10.0 * plan.Shape.Instructions + plan.Fit.MostColumns)
            + TFamily.Cost(plan.Fit, DrawnCells.AreNeeded(plan.Fit) || plan.Fit.Settings.Models.IsWeighted ? rows : 0);
    }
}
