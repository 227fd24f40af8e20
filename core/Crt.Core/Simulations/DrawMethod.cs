namespace Crt;

/// <summary>
/// How a simulation draws its trials. The two are equal in distribution, but give different trials for a seed.
/// </summary>
public enum DrawMethod
{
    /// <summary>Every individual, as <see cref="Scenario.Generate"/> gives them.</summary>
    Rows,

    /// <summary>Each cluster's means and cross-products, at a cost that does not depend on its size.</summary>
    Summaries,
}
