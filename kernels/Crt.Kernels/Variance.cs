namespace Crt;

/// <summary>How the standard error is estimated.</summary>
public enum Variance
{
    /// <summary>The influence-function variance of the paper's tables.</summary>
    Robust,

    /// <summary>The working model's own, as lme4 and <c>lm</c> print it.</summary>
    Model,

    /// <summary><see cref="Model"/> times m / (m - k) for mixed models.</summary>
    ModelDf,

    /// <summary>The plain cluster sandwich.</summary>
    Cr0,

    /// <summary>The bias-reduced sandwich, with Satterthwaite degrees of freedom.</summary>
    Cr2,

    /// <summary>The sandwich on leave-one-cluster-out residuals.</summary>
    Cr3,

    /// <summary>Leaves out each cluster and refits everything, with m - 1 degrees of freedom.</summary>
    Jackknife,

    /// <summary>
    /// <see cref="Model"/> with Satterthwaite's degrees of freedom, as lmerTest gives them. For linear mixed models,
    /// which it fits by REML.
    /// </summary>
    Satterthwaite,

    /// <summary>
    /// Kenward and Roger's adjusted variance and degrees of freedom, as lmerTest gives them. For linear mixed models,
    /// which it fits by REML.
    /// </summary>
    KenwardRoger,

    /// <summary>
    /// Stata's <c>vce(cluster)</c>: <see cref="Cr0"/> times m / (m - 1) and (n - 1) / (n - k), on m - 1 degrees of freedom.
    /// </summary>
    Cr1,
}
