using Crt.Kernels;
using MathNet.Numerics.Statistics;

namespace Crt;

/// <summary>
/// A scenario's limits, as averages over several large trials. The asymptotic variance is that of the influence values,
/// within strata where the design has them, and the trials' spread gives the Monte Carlo error.
/// </summary>
internal static class LargeDraw
{
    private const int FewestTrials = 32;

    public static Comparison Compare(Scenario scenario, ComparisonOptions options, CancellationToken cancellation)
    {
        AnalysisOptions.Require(
            options.Clusters is 0 or (>= 1000 and <= 100_000_000),
            $"A comparison draws from 1,000 to 100,000,000 clusters, not {options.Clusters:N0}.");
        ScenarioProgram program = scenario.Source.Program;
        int total = options.Clusters > 0
            ? options.Clusters
            : (int)Math.Clamp(2e8 / program.Shape.TypicalRows, 3200, 1 << 20);
        int m = Math.Min(total / FewestTrials, 4096) & ~1;
        var asked = new AnalysisOptions { Estimators = options.Estimators, Pi = program.Shape.Pi };
        AnalysisOptions analysis = asked.Checked(AnalysisOptions.AllEstimators);
        AnalysisOptions.Require(
            !analysis.Estimators.Any(estimator => estimator.IsGee),
            $"A comparison of asymptotic variances has no gee- estimators. Simulate them instead.");
        FitSettings settings = analysis.Settings(stratified: scenario.Definition.Strata.Length > 0);
        settings.Flags |= FitFlags.Details | FitFlags.LargeStrata;
        var plan = new SimulationPlan(program.Shape, settings, m, options.Seed);
        while (plan.Length > FitPlan.LongestWorkspace / 2 && m > 4 * (program.Shape.Covariates + 50))
        {
            m = m / 2 & ~1;
            plan = new SimulationPlan(program.Shape, settings, m, options.Seed);
        }

        int trials = total / m;
        Limits.RequireRoom(plan.Length, settings, m, program.Shape.Covariates);

        Measure effect = scenario.Source.Truth(Estimand.Coefficient, EffectScale.Difference);
        string[] covariates = [.. scenario.Definition.Covariates];
        Sample Unfilled(Estimator estimator) =>
            new(estimator, DesignNames.Of(estimator, covariates), new FitResult[trials], new double[trials][]);
        Sample[] samples = [.. analysis.Estimators.Select(Unfilled)];
        Backend.Simd.Fit(new DrawnSource(program, plan, trials), settings, (trial, found) =>
        {
            foreach (Sample sample in samples)
            {
                int slot = settings.Models.SlotOf(sample.Estimator);
                sample.Fits[trial] = found.Result(slot);
                sample.Coefficients[trial] = new double[sample.Names.Length];
                for (int j = 0; j < sample.Names.Length; j++)
                {
                    sample.Coefficients[trial][j] = found.Coefficient(slot, j);
                }
            }
        }, cancellation);

        Sample[] ranked =
            [.. samples.Where(sample => sample.Status == FitStatus.Ok).OrderBy(sample => sample.Variances.Mean())];
        Problem[] failures =
            [.. samples.Except(ranked).Select(sample => Failures.Explain(sample.Estimator, sample.Status))];
        List<Note> notes = [.. failures.Select(NoteOn.EstimatorFailed)];
        if (scenario.Source is ComputedClusters { Model.SizeMayBeInformative: true })
        {
            notes.Add(NoteOn.SizeMayBeInformative());
        }

        ImmutableArray<RankedEstimator> ranking = [.. ranked.Select(sample => Rank(sample, ranked[0], m))];
        return ranked.Length > 0
            ? new Comparison(m * trials, effect, ranking, []) { NoteDetails = [.. notes] }
            : throw new ProblemException(failures[0]);
    }

    private static RankedEstimator Rank(Sample sample, Sample best, int m)
    {
        Maybe<double> Component(Func<FitResult, double> read) =>
            sample.Estimator.IsMixed ? sample.Fits.Average(read) : default(Maybe<double>);
        Measure variance = SampleErrors.Mean(sample.Variances);
        double efficiency = best.Variances.Mean() / variance.Value;
        IEnumerable<Coefficient> coefficients = sample.Names
            .Select((name, j) => new Coefficient(name, sample.Coefficients.Average(trial => trial[j])))
            .Where(coefficient => !double.IsNaN(coefficient.Value));
        var limit = new Limit(
            sample.Estimator,
            m * variance.Value,
            m * sample.Fits.Average(fit => fit[Field.ModelVariance]),
            Component(fit => fit.Sigma2),
            Component(fit => fit.Tau2),
            [.. coefficients]);
        double[] departures = [.. best.Variances.Zip(sample.Variances, (least, own) => least - efficiency * own)];
        double ratioError = SampleErrors.Mean(departures).Mcse / variance.Value;
        Measure estimate = SampleErrors.Mean([.. sample.Fits.Select(fit => fit.Estimate)]);
        return new RankedEstimator(limit, m * variance.Mcse, new Measure(efficiency, ratioError), estimate);
    }

    private sealed record Sample(Estimator Estimator, string[] Names, FitResult[] Fits, double[][] Coefficients)
    {
        public FitStatus Status => Fits.Max(fit => fit.Status);

        public double[] Variances => Array.ConvertAll(Fits, fit => fit[Field.RobustVariance]);
    }
}
