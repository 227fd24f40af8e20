using FsCheck;
using FsCheck.Fluent;
using MathNet.Numerics.Statistics;

namespace Crt.Testing;

/// <summary>
/// The paper's theorems, as properties of any estimator of the average effect. The two that simulate allow 5 Monte
/// Carlo standard errors, and call the estimator up to 1,000 times for each case, so ask for about ten cases.
/// </summary>
public static class EstimatorProperties
{
    private const int Clusters = 200;
    private const double MonteCarloErrors = 5;

    /// <summary>
    /// However wrong the working model, the estimates center on the true effect at 200 clusters, and spread less than
    /// at 50. A bias of half a standard error is found; one under a tenth is allowed, as being of order 1 / m.
    /// </summary>
    public static Property Consistency(Func<Trial, CustomFit> estimator) => Simulated(estimator, 500, (recipe, options, found) =>
    {
        Measure bias = found.Bias.Value;
        double spread = found.EmpiricalSe.Value.Value;
        if (!(Math.Abs(bias.Value) <= MonteCarloErrors * bias.Mcse + 0.1 * spread))
        {
            return Invariant($"at {Clusters} clusters the bias is {bias.Value:G3}, with Monte Carlo SE {bias.Mcse:G2}");
        }

        // Four times the clusters should halve the spread.
        double earlier = recipe.ToScenario(Clusters / 4).Replicates(options).OrThrow()
            .Where(replicate => replicate.Name == found.Name && replicate.Result.IsSuccess)
            .Select(replicate => replicate.Result.OrThrow().Estimate)
            .StandardDeviation();
        return spread <= 0.75 * earlier
            ? ""
            : Invariant($"the estimates' SD is {earlier:G3} at {Clusters / 4} clusters, and still {spread:G3} at {Clusters}");
    });

    /// <summary>However wrong the working model, the 95% interval covers in 91% to 99% of trials of 200 clusters.</summary>
    public static Property Coverage(Func<Trial, CustomFit> estimator) => Simulated(estimator, 1000, (_, options, found) =>
    {
        double level = options.Analysis.Level;
        double coverage = found.RobustCoverage.Value.Value;
        double allowed = MonteCarloErrors * Math.Sqrt(level * (1 - level) / options.Replicates) + 0.006;
        return Math.Abs(coverage - level) <= allowed
            ? ""
            : Invariant($"at {Clusters} clusters the 95% interval covers in {100 * coverage:0.0}% of trials");
    });

    /// <summary>The order of the rows and the clusters' labels do not matter.</summary>
    public static Property IgnoresOrderAndLabels(Func<Trial, CustomFit> estimator) =>
        Follows(estimator, "shuffling the rows and renaming the clusters", TrialChanges.Shuffled);

    /// <summary>The covariates' origins and units do not matter.</summary>
    public static Property IgnoresCovariateUnits(Func<Trial, CustomFit> estimator) =>
        Follows(estimator, "replacing each covariate x by 7 - 3 x", data => TrialChanges.WithCovariates(data, x => 7 - 3 * x));

    /// <summary>The outcome's origin does not matter, and its unit scales the estimate and the standard error.</summary>
    public static Property FollowsOutcomeUnits(Func<Trial, CustomFit> estimator) =>
        Follows(estimator, "replacing y by 10 - 3 y", data => TrialChanges.WithOutcome(data, (y, _) => 10 - 3 * y), factor: -3);

    /// <summary>Swapping the arms changes only the estimate's sign.</summary>
    public static Property FlipsWithArms(Func<Trial, CustomFit> estimator) =>
        Follows(estimator, "swapping the arms", TrialChanges.WithArmsSwapped, factor: -1);

    /// <summary>A constant added to the treated outcomes adds to the estimate, and leaves the standard error.</summary>
    public static Property FollowsConstantEffect(Func<Trial, CustomFit> estimator) => Follows(
        estimator,
        "adding 7 to the treated outcomes",
        data => TrialChanges.WithOutcome(data, (y, treated) => treated ? y + 7 : y),
        shift: 7);

    /// <summary>The five invariances, for one check.</summary>
    public static Property Invariances(Func<Trial, CustomFit> estimator) => IgnoresOrderAndLabels(estimator)
        .And(IgnoresCovariateUnits(estimator))
        .And(FollowsOutcomeUnits(estimator))
        .And(FlipsWithArms(estimator))
        .And(FollowsConstantEffect(estimator));

    /// <summary><paramref name="fault"/> says what is wrong with a performance, or gives the empty text.</summary>
    private static Property Simulated(
        Func<Trial, CustomFit> estimator,
        int replicates,
        Func<ScenarioRecipe, SimulationOptions, Performance, string> fault)
    {
        var cheapest = AnalysisOptions.Default.WithEstimators(Estimator.ClusterUnadjusted);
        var options = new SimulationOptions { Replicates = replicates, Analysis = cheapest }.WithCustomEstimator("own", estimator);
        return Prop.ForAll(Arbitraries.Scenarios(), recipe =>
        {
            Performance found = recipe.ToScenario(Clusters).Simulate(options).OrThrow().Results[^1];
            string wrong = found.Failed > replicates / 100
                ? Invariant($"{found.Failed} of {replicates} trials cannot be fitted. {found.Failures[0].Problem.Message}")
                : fault(recipe, options, found);
            return (wrong.Length == 0).Label(wrong);
        });
    }

    /// <summary>A trial that the estimator cannot fit is no case; one that it fits only before the change is a fault.</summary>
    private static Property Follows(
        Func<Trial, CustomFit> estimator,
        string what,
        Func<TrialData, TrialData> change,
        double factor = 1,
        double shift = 0)
    {
        var custom = new CustomEstimator("own", estimator);
        return Prop.ForAll(Arbitraries.Trials(), trial => custom.Apply(trial.Trial).Match(
            before =>
            {
                CustomFit expected = before with
                {
                    Estimate = factor * before.Estimate + shift,
                    StandardError = Math.Abs(factor) * before.StandardError,
                };
                return Trial.Create(change(trial.Data)).Bind(custom.Apply).Match(
                    after => Agree(expected, after).Label($"{what} should give {Text(expected)}, but gives {Text(after)}"),
                    problem => false.Label($"{what} makes the fit fail. {problem.Message}"));
            },
            _ => true.When(false)));
    }

    /// <summary>To five digits, which an iterative fit can reach.</summary>
    private static bool Agree(CustomFit expected, CustomFit actual) =>
        Math.Abs(actual.Estimate - expected.Estimate) <= 1e-5 * expected.StandardError
        && Math.Abs(actual.StandardError - expected.StandardError) <= 1e-5 * expected.StandardError
        && Math.Abs(1 / actual.DegreesOfFreedom - 1 / expected.DegreesOfFreedom) <= 1e-5;

    private static string Text(CustomFit fit) =>
        Invariant($"{fit.Estimate:G6} (SE {fit.StandardError:G6}, {fit.DegreesOfFreedom:G6} df)");
}
