namespace Crt;

/// <summary>The outcome's working distribution and link.</summary>
public enum Family
{
    /// <summary>The linear model. The coefficient is a difference in means.</summary>
    Gaussian,

    /// <summary>
    /// A binary outcome, or events out of so many trials, with the logit link. The coefficient is a log odds ratio.
    /// </summary>
    Binomial,

    /// <summary>A count, with the log link. The coefficient is a log rate ratio.</summary>
    Poisson,
}
