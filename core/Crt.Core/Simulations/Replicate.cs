namespace Crt;

/// <summary>
/// One estimator's fit to one simulated trial. For ratios, the estimate and its errors are on the log scale.
/// </summary>
/// <param name="Estimate">The estimated effect.</param>
/// <param name="RobustSe">By the chosen variance, or by the robust one if the choice is model-based.</param>
/// <param name="ModelSe">Absent for a standardized estimand.</param>
/// <param name="DegreesOfFreedom">
/// Those of the replicate's test: of <paramref name="ModelSe"/> if the chosen variance is model-based, and otherwise of
/// <paramref name="RobustSe"/>. They are infinite under the normal approximation.
/// </param>
/// <param name="Sigma2">Present for mixed models.</param>
/// <param name="Tau2">Present for mixed models.</param>
public sealed partial record ReplicateFit(
    double Estimate,
    double RobustSe,
    Maybe<double> ModelSe,
    double DegreesOfFreedom,
    Maybe<double> Sigma2,
    Maybe<double> Tau2);

/// <summary>One replicate and one estimator.</summary>
/// <param name="Number">From 1, as <see cref="Scenario.Generate"/> takes it.</param>
/// <param name="Estimator">The built-in estimator. For a custom one it is -1, which equals none of them.</param>
/// <param name="Result">The fit, or why there is none.</param>
public sealed partial record Replicate(int Number, Estimator Estimator, Result<ReplicateFit> Result)
{
    /// <summary>The estimator's name: a custom one's own, or one like <c>mixed-ancova1</c>.</summary>
    public string Name => Estimator == CustomEstimator.Label ? CustomName : Names.Of(Estimator);

    internal string CustomName { get; init; } = "";

    /// <inheritdoc/>
    public override string ToString() => $"Replicate {{ Number = {Number}, Name = {Name}, Result = {Result} }}";
}
