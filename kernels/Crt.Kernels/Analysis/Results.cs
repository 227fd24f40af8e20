namespace Crt.Kernels;

/// <summary>The places within one model's results. <see cref="Kernel{T, TMemory}.Result"/> says what each holds.</summary>
internal static class Field
{
    public const int Status = 0, Estimate = 1, RobustVariance = 2, RobustDf = 3, ModelVariance = 4, ModelDf = 5;
    public const int Sigma2 = 6, Tau2 = 7, LogLikelihood = 8, IccLow = 9, IccHigh = 10, Culprit = 11;
    public const int ControlMean = 12, TreatedMean = 13, SizeContrast = 14, SizeVariance = 15, PermutationP = 16;
    public const int WorkingCorrelation = 17;
    public const int Count = 18;

    /// <summary>With <see cref="FitFlags.Details"/> these follow, and then the arrays.</summary>
    public const int RecommendedVariance = 18, RecommendedDf = 19, RecommendedCulprit = 20, IrregularStrata = 21;
    public const int DifferenceVariance = 22, LogRatioVariance = 23, MarginalDf = 24, SetAside = 25;
    public const int CountWithDetails = 26;
}

internal readonly struct ResultLayout
{
    /// <summary>The length of one model's results.</summary>
    public readonly int Stride;

    /// <summary>The arrays among the details, measured from the start of a model's results.</summary>
    public readonly Region Coefficients, Influence, Intercepts;

    /// <summary>Among them, the <see cref="Kernel{T, TMemory}.Effects"/>.</summary>
    public readonly Region Effects, Covariance, Parts;

    /// <summary>Among them, each <see cref="WeightedDetail"/>.</summary>
    public readonly Region Weighting;

    public readonly Region All;

    public ResultLayout(ref Layout layout, FitSettings settings, int clusters, int columns)
    {
        bool details = settings.Has(FitFlags.Details);
        var record = new Layout(details ? Field.CountWithDetails : Field.Count);
        Coefficients = record.Reserve(details ? columns : 0);
        Influence = record.Reserve(details ? clusters : 0);
        Intercepts = record.Reserve(details && settings.Has(FitFlags.Stratified | FitFlags.Factor) ? clusters : 0);
        Effects = record.Reserve(details ? settings.Effects : 0);
        Covariance = record.Reserve(Triangle.Length(Effects.Length));
        Parts = record.Reserve(EffectsLayout.PartsLength(settings, clusters, columns));
        long weighting = WeightedDetail.Averages + (1L + clusters) * WeightedDetail.Stride;
        Weighting = record.Reserve(details && settings.Models.IsWeighted ? weighting : 0);
        Stride = record.Length;
        All = layout.Reserve((long)settings.Models.Count * Stride);
    }
}

internal static partial class Kernel<T, TMemory>
{
    /// <summary>One model's results. What does not apply is NaN.</summary>
    internal readonly ref struct Result(TMemory record)
    {
        public readonly TMemory Record = record;

        public ref T Status => ref Record[Field.Status];

        public ref T Estimate => ref Record[Field.Estimate];

        /// <summary>The chosen variance; the robust one where a model-based variance is chosen.</summary>
        public ref T RobustVariance => ref Record[Field.RobustVariance];

        public ref T RobustDf => ref Record[Field.RobustDf];

        public ref T ModelVariance => ref Record[Field.ModelVariance];

        public ref T ModelDf => ref Record[Field.ModelDf];

        public ref T Sigma2 => ref Record[Field.Sigma2];

        public ref T Tau2 => ref Record[Field.Tau2];

        public ref T LogLikelihood => ref Record[Field.LogLikelihood];

        public ref T IccLow => ref Record[Field.IccLow];

        public ref T IccHigh => ref Record[Field.IccHigh];

        /// <summary>
        /// The number, from 1, of the first cluster with leverage 1, or of one whose refit failed; else 0.
        /// </summary>
        public ref T Culprit => ref Record[Field.Culprit];

        /// <summary>The standardized mean under control.</summary>
        public ref T ControlMean => ref Record[Field.ControlMean];

        public ref T TreatedMean => ref Record[Field.TreatedMean];

        /// <summary>The individual-average less the cluster-average effect.</summary>
        public ref T SizeContrast => ref Record[Field.SizeContrast];

        /// <summary>That contrast's jackknife variance.</summary>
        public ref T SizeVariance => ref Record[Field.SizeVariance];

        public ref T PermutationP => ref Record[Field.PermutationP];

        /// <summary>A detail: NaN where the recommended variance cannot be had.</summary>
        public ref T RecommendedVariance => ref Record[Field.RecommendedVariance];

        public ref T RecommendedDf => ref Record[Field.RecommendedDf];

        public ref T RecommendedCulprit => ref Record[Field.RecommendedCulprit];

        /// <summary>A detail: <see cref="StrataDesign.Irregular"/>.</summary>
        public ref T IrregularStrata => ref Record[Field.IrregularStrata];

        [MethodImpl(Inline)]
        public static Result Of(TMemory work, scoped in FitPlan plan, int slot) =>
            new(Slice(Part(work, plan.Results.All), slot * plan.Results.Stride, plan.Results.Stride));

        /// <summary>Records a failure in the flagged lanes, unless they have failed already.</summary>
        [MethodImpl(Inline)]
        public void Fail(T flag, FitStatus cause) => Status = Statuses.Fail(Status, flag, cause);

        /// <summary>Takes other results, of so many fields, in the flagged lanes.</summary>
        [MethodImpl(Inline)]
        public void Take(T flag, Result other, int length)
        {
            for (int field = 0; field < length; field++)
            {
                Record[field] = Select(flag, other.Record[field], Record[field]);
            }
        }

        [MethodImpl(Inline)]
        public void SetVariance(in VarianceEstimate estimate)
        {
            RobustVariance = estimate.Variance;
            RobustDf = estimate.DegreesOfFreedom;
            Culprit = estimate.Culprit;
        }
    }

    /// <summary>A variance of the effect, on its way into the results.</summary>
    internal struct VarianceEstimate
    {
        public T Variance;
        public T DegreesOfFreedom;

        /// <summary>As <see cref="Result.Culprit"/>.</summary>
        public T Culprit;
    }
}
