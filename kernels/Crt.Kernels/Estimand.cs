namespace Crt;

/// <summary>The average effect to estimate. They differ when the effect depends on cluster size.</summary>
public enum Estimand
{
    /// <summary>The working model's coefficient of treatment.</summary>
    Coefficient,

    /// <summary>By standardization, with every cluster counting equally.</summary>
    ClusterAverage,

    /// <summary>By standardization, with every individual counting equally.</summary>
    IndividualAverage,
}

/// <summary>How a standardized estimand compares the two arms' means.</summary>
public enum EffectScale
{
    /// <summary>Treated minus control.</summary>
    Difference,

    /// <summary>Treated over control. Inference is on the log scale.</summary>
    Ratio,

    /// <summary>Treated odds over control odds. Inference is on the log scale.</summary>
    OddsRatio,
}
