using System.Text.Json.Serialization;

namespace Crt;

/// <summary>A custom estimator's answer for one trial. For ratios, give the logarithm and its standard error.</summary>
/// <param name="Estimate">The estimated effect.</param>
/// <param name="StandardError">Its standard error, above 0.</param>
/// <param name="DegreesOfFreedom">Those of its t interval and test: at least 1, or infinite for the normal.</param>
public readonly partial record struct CustomFit(double Estimate, double StandardError, double DegreesOfFreedom);

/// <summary>An estimator of your own, to score beside the built-in ones.</summary>
/// <param name="Name">What its results are called. It may not be the name of a built-in estimator.</param>
/// <param name="Fit">
/// Called from several threads at once, so it must depend on the trial alone. If it throws, that replicate fails.
/// </param>
public sealed partial record CustomEstimator(string Name, [property: JsonIgnore] Func<Trial, CustomFit> Fit)
{
    /// <summary>What a custom estimator's results have as their <see cref="Estimator"/>: none of its members.</summary>
    internal const Estimator Label = (Estimator)(-1);

    /// <summary>Calls <see cref="Fit"/> as a simulation does: an exception or an invalid number is a refusal.</summary>
    public Result<CustomFit> Apply(Trial trial) => UserCode.Estimating<CustomFit>(() =>
    {
        CustomFit fit = Fit(trial);
        bool valid = double.IsFinite(fit.Estimate + fit.StandardError)
            && fit is { StandardError: > 0, DegreesOfFreedom: >= 1 };
        return valid ? fit : new Problem(
            Cause.InvalidData,
            $"The estimator gave {fit.Estimate:G6} with SE {fit.StandardError:G6} on {fit.DegreesOfFreedom:G6} df. "
                + $"It must give a finite estimate, a finite SE above 0, and at least 1 df.");
    });

    /// <inheritdoc/>
    public override string ToString() => Name;

    internal static void Check(ImmutableArray<CustomEstimator> estimators)
    {
        var taken = new HashSet<string>(StringComparer.OrdinalIgnoreCase);
        foreach (CustomEstimator estimator in estimators)
        {
            AnalysisOptions.Require(
                estimator is { Fit: not null } && !string.IsNullOrWhiteSpace(estimator.Name),
                $"A custom estimator needs a name and a function.");
            AnalysisOptions.Require(
                !Names.Parse<Estimator>(estimator.Name).IsSuccess && taken.Add(estimator.Name.Trim()),
                $"Another estimator is named '{estimator.Name}' already. Give the custom one a name of its own.");
        }
    }
}
