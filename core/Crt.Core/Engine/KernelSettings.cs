using Crt.Kernels;

namespace Crt;

/// <summary>The options, as the kernels take them and describe them.</summary>
internal static class KernelSettings
{
    private static readonly Variance[] Variances = Enum.GetValues<Variance>();

    public static FitSettings Settings(this AnalysisOptions options, bool stratified) => new()
    {
        Models = ModelList.Of(options.Family, options.Estimators.AsSpan()),
        Quadrature = options.Quadrature,
        Method = options.EffectiveVariance.Traits(),
        Estimand = options.Estimand,
        Scale = options.Scale,
        Pi = options.Pi.Or(0),
        Flags = FitSettings.FlagsOf(options.Reml, options.Centering == Centering.Fixed, stratified),
    };

    public const int MostQuadraturePoints = BatchFit.MostQuadraturePoints;

    /// <summary>The trials, in the groups that the back end takes at a time.</summary>
    public static IEnumerable<Trial[]> Waves(this AnalysisOptions options, Trial[] trials) =>
        trials.Chunk(options.Backend.TrialsAtOnce);

    /// <summary>Whether an estimator is a logistic or Poisson model, or a GEE.</summary>
    public static bool IsGeneralized(this AnalysisOptions options, Estimator estimator) =>
        Model.Of(options.Family, estimator).IsGeneralized;

    /// <summary>Whether an estimator can take a factor as each cluster's level, in place of a column for each level.</summary>
    public static bool CanAbsorb(this AnalysisOptions options, Estimator estimator) =>
        !estimator.HasProducts && !options.IsGeneralized(estimator);

    public static bool Offers(this AnalysisOptions options, Estimator estimator, Variance variance) =>
        Model.Of(options.Family, estimator).Offers(variance);

    public static Variance VarianceInKernels(this AnalysisOptions options, Estimator estimator)
    {
        VarianceTraits traits = Model.Of(options.Family, estimator).VarianceFor(options.EffectiveVariance.Traits());
        return Array.Find(Variances, variance => variance.Traits() == traits);
    }

    private static Estimator EstimatorOf(Model model) =>
        Enum.GetValues<Estimator>().First(other => Model.Of(other) == model);

    extension(Estimator estimator)
    {
        /// <summary>Whether it has an exchangeable working correlation.</summary>
        public bool IsGee => Model.Of(estimator).Level == Level.Exchangeable;

        /// <summary>Whether it has a random intercept.</summary>
        public bool IsMixed => Model.Of(estimator).IsMixed;

        /// <summary>Whether it is least squares on individuals.</summary>
        public bool IgnoresClusters => Model.Of(estimator).Level == Level.Individuals;

        /// <summary>Whether its rows are individuals, not one for each cluster.</summary>
        public bool IsOnIndividuals => Model.Of(estimator).Rows == Level.Individuals;

        /// <summary>Whether it uses the covariates.</summary>
        public bool IsAdjusted => Model.Of(estimator).Adjustment != Adjustment.None;

        /// <summary>Whether it has the covariates' products with the arm.</summary>
        public bool HasProducts => Model.Of(estimator).Adjustment == Adjustment.Ancova2;

        /// <summary>
        /// Itself; or for least squares on clusters, which only the linear model has, the GEE with its adjustment.
        /// </summary>
        public Estimator OnIndividuals => estimator.IsOnIndividuals
            ? estimator
            : EstimatorOf(Model.Of(estimator) with { Level = Level.Exchangeable });

        /// <summary>
        /// The estimator that differs from it at most in having the covariates without their products.
        /// </summary>
        public Estimator AsAncova1 => EstimatorOf(Model.Of(estimator) with { Adjustment = Adjustment.Ancova1 });
    }

    extension(Variance variance)
    {
        public bool IsModelBased => variance.Traits().Has(VarianceTraits.ModelBased);

        /// <summary>Whether it is defined for linear mixed models by REML alone.</summary>
        public bool NeedsReml => variance.Traits().Has(VarianceTraits.MixedModelTest);

        /// <summary>Whether it needs two clusters in each arm, in place of more clusters than coefficients.</summary>
        public bool NeedsTwoInEachArm => variance.Traits().Has(VarianceTraits.NeedsTwoInEachArm);

        public bool AllowsForLeverage => variance.Traits().Has(VarianceTraits.SmallSample);
    }
}
