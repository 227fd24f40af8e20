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

    /// <summary>An invariance is checked only for an estimator that fits a fifth of the small trials.</summary>
    private const int Sampled = 100, FewestFitted = 20;

    /// <summary>
    /// However wrong the working model, the estimates center on the true effect at 200 clusters, and spread less than
    /// at 50. A bias of half a standard error is found; one under a tenth is allowed, as being of order 1 / m.
    /// </summary>
    public static Property Consistency(Func<Trial, CustomFit> estimator) => Simulated(estimator, 500, ConsistencyFault);

    /// <summary>
    /// However wrong the working model, the 95% interval covers in 91% to 99% of trials of 200 clusters.
    /// </summary>
    public static Property Coverage(Func<Trial, CustomFit> estimator) =>
        Simulated(estimator, 1000, (_, options, found) => CoverageFault(options, found));

    /// <summary>The order of the rows and the clusters' labels do not matter.</summary>
    public static Property IgnoresOrderAndLabels(Func<Trial, CustomFit> estimator) =>
        Follows(estimator, TrialChange.Order);

    /// <summary>The covariates' origins and units do not matter.</summary>
    public static Property IgnoresCovariateUnits(Func<Trial, CustomFit> estimator) =>
        Follows(estimator, TrialChange.CovariateUnits);

    /// <summary>
    /// The outcome's origin does not matter, and its unit scales the estimate and the standard error.
    /// </summary>
    public static Property FollowsOutcomeUnits(Func<Trial, CustomFit> estimator) =>
        Follows(estimator, TrialChange.OutcomeUnits);

    /// <summary>Swapping the arms changes only the estimate's sign.</summary>
    public static Property FlipsWithArms(Func<Trial, CustomFit> estimator) => Follows(estimator, TrialChange.Arms);

    /// <summary>A constant added to the treated outcomes adds to the estimate, and leaves the standard error.</summary>
    public static Property FollowsConstantEffect(Func<Trial, CustomFit> estimator) =>
        Follows(estimator, TrialChange.Effect);

    /// <summary>The five invariances, in one check.</summary>
    public static Property Invariances(Func<Trial, CustomFit> estimator) => Follows(
        estimator,
        TrialChange.Order, TrialChange.CovariateUnits, TrialChange.OutcomeUnits, TrialChange.Arms, TrialChange.Effect);

    private static string ConsistencyFault(ScenarioRecipe recipe, SimulationOptions options, Performance found)
    {
        Measure bias = found.Bias.Value;
        double spread = found.EmpiricalSe.Value.Value;
        if (!(Math.Abs(bias.Value) <= MonteCarloErrors * bias.Mcse + 0.1 * spread))
        {
            return Invariant($"at {Clusters} clusters the bias is {bias.Value:G3}, with Monte Carlo SE {bias.Mcse:G2}");
        }

        // Four times the clusters should halve the spread.
        const int Fewer = Clusters / 4;
        double earlier = recipe.ToScenario(Fewer).Replicates(options).OrThrow()
            .Where(replicate => replicate.Name == found.Name && replicate.Result.IsSuccess)
            .Select(replicate => replicate.Result.OrThrow().Estimate)
            .StandardDeviation();
        return spread <= 0.75 * earlier
            ? ""
            : Invariant($"the estimates' SD is {earlier:G3} at {Fewer} clusters, and still {spread:G3} at {Clusters}");
    }

    private static string CoverageFault(SimulationOptions options, Performance found)
    {
        double level = options.Analysis.Level;
        double coverage = found.RobustCoverage.Value.Value;
        double allowed = MonteCarloErrors * Math.Sqrt(level * (1 - level) / options.Replicates) + 0.006;
        return Math.Abs(coverage - level) <= allowed
            ? ""
            : Invariant($"at {Clusters} clusters the 95% interval covers in {100 * coverage:0.0}% of trials");
    }

    /// <summary><paramref name="fault"/> says what is wrong with a performance, or gives the empty text.</summary>
    private static Property Simulated(
        Func<Trial, CustomFit> estimator,
        int replicates,
        Func<ScenarioRecipe, SimulationOptions, Performance, string> fault)
    {
        var cheapest = AnalysisOptions.Default.WithEstimators(Estimator.ClusterUnadjusted);
        var options = new SimulationOptions { Replicates = replicates, Analysis = cheapest }
            .WithCustomEstimator("own", estimator);
        return Prop.ForAll(Arbitraries.Scenarios(), recipe =>
        {
            Performance found = recipe.WithEffectStated(Clusters).Simulate(options).OrThrow().Results[^1];
            string wrong = found.Failed > replicates / 100
                ? Invariant($"{found.Failed} of {replicates} trials cannot be fitted. ")
                    + found.Failures[0].Problem.Message
                : fault(recipe, options, found);
            return Verdict(wrong);
        });
    }

    /// <summary>
    /// A trial that the estimator cannot fit is no case. The first such trial prompts a count over a fixed sample, and
    /// the property fails if too few of those can be fitted, since it would then pass by checking next to nothing.
    /// </summary>
    private static Property Follows(Func<Trial, CustomFit> estimator, params TrialChange[] changes)
    {
        var custom = new CustomEstimator("own", estimator);
        IEnumerable<string> Faults(SmallTrial trial, CustomFit fit) =>
            changes.Select(change => change.Fault(custom, trial.Data, fit)).Where(fault => fault != "");
        var fitted = new Lazy<int>(() => SmallTrials.Any().Sample(Sampled, new Rnd(1), size: 50)
            .Count(trial => custom.Apply(trial.Trial).IsSuccess));
        return Prop.ForAll(Arbitraries.Trials(), trial => custom.Apply(trial.Trial).Match(
            fit => Verdict(string.Join('\n', Faults(trial, fit))),
            problem => fitted.Value >= FewestFitted
                ? true.When(false)
                : Verdict(Invariant($"the estimator fits only {fitted.Value} of {Sampled} small trials, ")
                    + $"which is too few to check it on. {problem.Message}")));
    }

    private static Property Verdict(string fault) => (fault == "").Label(fault);
}
