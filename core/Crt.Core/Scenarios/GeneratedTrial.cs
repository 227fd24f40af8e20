namespace Crt;

/// <summary>One replicate's observed rows.</summary>
/// <param name="Data">
/// The rows as the scenario's analysis sees them. Clusters are numbered from 1, and a missing outcome is NaN.
/// </param>
/// <param name="Variables">
/// Every variable of the scenario, in order; then N if it is a covariate, and the pair if matched.
/// </param>
public sealed partial record GeneratedTrial(TrialData Data, ImmutableArray<NumericCovariate> Variables);
