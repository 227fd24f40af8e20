namespace Crt.Kernels;

/// <summary>What a variance asks of the kernels. With none of these it is the influence function's.</summary>
[Flags]
internal enum VarianceTraits
{
    None = 0,

    /// <summary>The working model's own variance gives the standard error.</summary>
    ModelBased = 1,

    /// <summary>For mixed models, that variance is multiplied by m / (m - k).</summary>
    Inflated = 2,

    Sandwich = 4,

    /// <summary>The sandwich's residuals are corrected by the inverse root of I - H, with Satterthwaite's df.</summary>
    BiasReduced = 8,

    /// <summary>The sandwich's residuals are corrected by the inverse of I - H.</summary>
    LeaveOneOut = 16,

    Jackknife = 32,

    /// <summary>The model's degrees of freedom come from the observed information on its variance components.</summary>
    Satterthwaite = 64,

    /// <summary>They come from the expected information, which also raises the model's variance.</summary>
    KenwardRoger = 128,

    /// <summary>Either of those two. They apply to linear mixed models alone, and imply REML.</summary>
    MixedModelTest = Satterthwaite | KenwardRoger,

    /// <summary>The sandwich is scaled for the clusters and the coefficients, as in Stata.</summary>
    Scaled = 256,

    /// <summary>Any of those that allow for leverage.</summary>
    SmallSample = BiasReduced | LeaveOneOut | Jackknife,

    /// <summary>Any of those that need two clusters in each arm, in place of more clusters than coefficients.</summary>
    NeedsTwoInEachArm = SmallSample | Scaled,

    /// <summary>The method that is recommended, and that stands in where the influence function does not apply.</summary>
    Recommended = Sandwich | BiasReduced,
}

internal static class VarianceMethod
{
    public static VarianceTraits Traits(this Variance variance) => variance switch
    {
        Variance.Robust => VarianceTraits.None,
        Variance.Model => VarianceTraits.ModelBased,
        Variance.ModelDf => VarianceTraits.ModelBased | VarianceTraits.Inflated,
        Variance.Cr0 => VarianceTraits.Sandwich,
        Variance.Cr1 => VarianceTraits.Sandwich | VarianceTraits.Scaled,
        Variance.Cr2 => VarianceTraits.Sandwich | VarianceTraits.BiasReduced,
        Variance.Cr3 => VarianceTraits.Sandwich | VarianceTraits.LeaveOneOut,
        Variance.Jackknife => VarianceTraits.Jackknife,
        Variance.Satterthwaite => VarianceTraits.ModelBased | VarianceTraits.Satterthwaite,
        Variance.KenwardRoger => VarianceTraits.ModelBased | VarianceTraits.KenwardRoger,
    };

    /// <summary>Whether it has any of the traits.</summary>
    [MethodImpl(Inline)]
    public static bool Has(this VarianceTraits traits, VarianceTraits wanted) => (traits & wanted) != 0;
}
