namespace Crt.Kernels;

/// <summary>
/// The regions that the logistic, Poisson and GEE fits reserve, beyond those of the <see cref="FitPlan"/> that holds
/// their results and the clusters' summaries.
/// </summary>
internal readonly struct GeneralizedPlan
{
    /// <summary>
    /// The plan of the linear working model, whose workspace is <see cref="WorkingSpace"/>. Least squares there settles
    /// the columns and the starting values, and the last step's whitened rows go there for the sandwiches.
    /// </summary>
    public readonly FitPlan Working;

    public readonly CellLayout Cells;
    public readonly Region WorkingSpace;
    public readonly PredictorLayout Predictor;
    public readonly MomentLayout Moments;
    public readonly NewtonLayout Newton;
    public readonly InterceptLayout Intercept;
    public readonly EquationsLayout Equations;
    public readonly FirstStepLayout FirstStep;

    /// <summary>The whole workspace's length, as <see cref="FitPlan.Length"/>.</summary>
    public readonly int Length;

    /// <param name="fit">The plan of the results and the summaries.</param>
    /// <param name="start">Where the workspace is free.</param>
    /// <param name="cells">The room that the trials' cells need.</param>
    public GeneralizedPlan(in FitPlan fit, int start, CellShape cells)
    {
        FitSettings settings = fit.Settings;

        // Least squares weighs each cluster once, so pooling them by size would gain nothing.
        var shape = new TrialShape(fit.Clusters, fit.Covariates, fit.Varying, Sizes: 1);
        Working = new FitPlan(WorkingSettings(settings), shape);
        int columns = Working.MostColumns;
        int slopes = columns > Design.FirstCovariate ? fit.Varying : 0;

        var layout = new Layout(start);
        Cells = new CellLayout(ref layout, shape, cells);
        WorkingSpace = layout.Reserve(Working.Length);
        Predictor = new PredictorLayout(ref layout, settings, fit.Clusters, columns, slopes);
        Moments = new MomentLayout(ref layout, cells, slopes);
        Newton = new NewtonLayout(ref layout, settings, fit.Clusters, columns, slopes);
        Intercept = new InterceptLayout(ref layout, settings, slopes);
        Equations = new EquationsLayout(ref layout, settings, fit.Clusters, slopes);
        FirstStep = new FirstStepLayout(ref layout, settings, Newton);
        Length = layout.Length;
    }

    /// <summary>Whether some model leaves out each cluster in turn.</summary>
    public static bool HasRefits(FitSettings settings) =>
        settings.Has(FitFlags.Marginal)
        || settings.Models.Any(model => model.VarianceFor(settings.Method).Has(VarianceTraits.Jackknife));

    /// <summary>
    /// Under strata each cluster has a level: its stratum where the model adjusts for them, and otherwise 0.
    /// </summary>
    private static FitSettings WorkingSettings(FitSettings settings)
    {
        Estimator widest =
            settings.Models.Any(model => model.Adjustment == Adjustment.Ancova2) ? Estimator.IndividualAncova2
            : settings.Models.Any(model => model.Adjustment == Adjustment.Ancova1) ? Estimator.IndividualAncova1
            : Estimator.IndividualUnadjusted;
        FitFlags strata = settings.Has(FitFlags.Stratified) ? FitFlags.Stratified | FitFlags.Factor : FitFlags.None;
        return new FitSettings
        {
            Models = ModelList.Of(widest),
            Method = VarianceTraits.Sandwich | VarianceTraits.BiasReduced | VarianceTraits.Jackknife,
            Flags = FitFlags.FixedCentering | strata | (settings.Flags & (FitFlags.SharedTrial | FitFlags.SandwichParts)),
            FurtherEffects = settings.FurtherEffects,
            Pi = settings.Pi,
        };
    }
}
