namespace Crt.Kernels;

/// <summary>The room that a scenario's trials need as cells.</summary>
internal static class DrawnCells
{
    /// <summary>
    /// Where sizes have no bound, a trial may have this many times its typical rows, and this many typical clusters
    /// more.
    /// </summary>
    private const double Excess = 8, SpareClusters = 100;

    /// <summary>Whether some model must see each row, and so cannot be fitted from the clusters' summaries.</summary>
    public static bool AreNeeded(in FitPlan fit) =>
        fit.Settings.Models.Family != Family.Gaussian && fit.Varying > 0 && fit.MostColumns > Design.FirstCovariate;

    /// <summary>
    /// The most rows in one lane's trial. It does not depend on the lanes, so that a replicate's status does not.
    /// </summary>
    [MethodImpl(Inline)]
    public static double MostRows(in SimulationPlan drawing) =>
        (Excess * drawing.Fit.Clusters + SpareClusters) * drawing.Shape.TypicalRows;

    /// <summary>
    /// Each cluster has as many cells as in its longest lane, which at worst is all the lanes' rows together.
    /// </summary>
    public static CellShape Room(in SimulationPlan drawing, int lanes)
    {
        double bounded = (double)drawing.Fit.Clusters * drawing.Shape.Capacity;
        int rows = (int)Math.Min(Math.Min(bounded, lanes * MostRows(drawing)), int.MaxValue);
        int count = AreNeeded(drawing.Fit) ? rows : 0;
        var fields = new CellFields(drawing.Fit.Settings.Models.Family, exposure: false);
        bool weighted = drawing.Fit.Settings.Models.IsWeighted;
        return new CellShape(fields, count, Math.Min(count, drawing.Shape.Capacity), weighted ? rows : 0);
    }
}
