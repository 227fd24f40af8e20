using Crt.Kernels;

namespace Crt;

/// <summary>A checked scenario and options, ready to run whole or in ranges of replicates.</summary>
internal sealed class SimulationRun
{
    /// <summary>The replicates that are held at once where results are wanted in order.</summary>
    private const int Wave = 64 * Backend.Chunk;

    private readonly ScenarioProgram program;
    private readonly Lazy<Measure> truth;

    /// <param name="scenario">What to draw.</param>
    /// <param name="options">How to analyze it.</param>
    /// <param name="truth">The true value on the scale of inference, where it is known already or does not matter.</param>
    public SimulationRun(Scenario scenario, SimulationOptions options, Maybe<Measure> truth = default)
    {
        AnalysisOptions.Require(options.Replicates >= 1, $"The replicates must be at least 1; they are {options.Replicates}.");
        Limits.Require(options.Replicates <= Limits.Replicates, $"A run is limited to {Limits.Replicates:N0} replicates.");
        AnalysisOptions.Require(!options.Stratified || scenario.Definition.Strata.Length > 0,
            $"Scenario '{scenario.Name}' does not randomize within strata, so the variance has none to use.");
        AnalysisOptions analysis = options.Analysis.Checked([.. scenario.Definition.Estimators.Distinct()]);
        Scenario = scenario;
        Options = options with
        {
            Analysis = analysis.Pi.HasValue || scenario.Source.AssumedPi == 0 ? analysis : analysis.WithPi(scenario.Source.AssumedPi),
            Stratified = options.Stratified || scenario.Definition.AnalysisStrata.Length > 0,
        };
        program = scenario.Source.Program;
        Plan = new SimulationPlan(
            program.Shape,
            Options.Analysis.Settings(Options.Stratified) with
            {
                Permutations = analysis.Permutations,
            },
            scenario.Clusters,
            options.Seed);
        Limits.RequireRoom(Plan.Length, Plan.Fit.Settings, scenario.Clusters, program.Shape.Covariates);
        this.truth = new Lazy<Measure>(() => truth.HasValue ? truth.Value : scenario.Source.Truth(analysis.Estimand, analysis.Scale));
    }

    public Scenario Scenario { get; }

    public SimulationOptions Options { get; }

    public SimulationPlan Plan { get; }

    /// <summary>The true value on the scale of inference.</summary>
    public Measure Truth => truth.Value;

    public Tally NewTally() => new(Options.Analysis, Scenario.Clusters, Truth.Value);

    /// <summary>The replicates of shard I of N: whole chunks, so that the shards' tallies add up to the whole run's.</summary>
    public (int First, int Count) Shard(int index, int shards)
    {
        long chunks = (Options.Replicates - 1) / Backend.Chunk + 1;
        int Edge(long shard) => (int)Math.Min(Options.Replicates, chunks * shard / shards * Backend.Chunk);
        return (Edge(index - 1) + 1, Edge(index) - Edge(index - 1));
    }

    public Simulation Complete(Action<int> progress, CancellationToken cancellation)
    {
        Tally tally = NewTally();
        Run(1, Options.Replicates, tally, progress, cancellation);
        return Summarize(tally);
    }

    /// <summary>Adds a range that starts on a chunk's first replicate.</summary>
    public void Run(int first, int count, Tally tally, Action<int> progress, CancellationToken cancellation)
    {
        int done = 0;
        var gate = new Lock();
        Options.Analysis.Backend.Simulate(program, Plan, first, count, (_, results) =>
        {
            tally.Add(results);
            lock (gate)
            {
                progress(done += results.Length / Options.Analysis.Estimators.Length);
            }
        }, cancellation);
    }

    public IEnumerable<Replicate> Replicates() => Replicates(null, _ => { }, CancellationToken.None);

    /// <summary>Every replicate in order, tallied on the way if a tally is given.</summary>
    public IEnumerable<Replicate> Replicates(Tally? tally, Action<int> progress, CancellationToken cancellation)
    {
        ImmutableArray<Estimator> estimators = Options.Analysis.Estimators;
        for (int first = 1; first <= Options.Replicates; first += Wave)
        {
            int count = Math.Min(Wave, Options.Replicates - first + 1);
            FitResult[] held = Fits(first, count, tally, cancellation);
            for (int r = 0; r < count; r++)
            {
                foreach (Estimator estimator in estimators)
                {
                    yield return new Replicate(first + r, estimator, Describe(held[r * estimators.Length + Plan.Fit.Settings.Slot((int)estimator)]));
                }
            }

            progress(first - 1 + count);
        }
    }

    /// <summary>A range's results as the kernels give them: by replicate, and within one in the enumeration's order.</summary>
    public FitResult[] Fits(int first, int count, Tally? tally, CancellationToken cancellation)
    {
        int estimators = Options.Analysis.Estimators.Length;
        var fits = new FitResult[count * estimators];
        Options.Analysis.Backend.Simulate(program, Plan, first, count, (at, results) =>
        {
            tally?.Add(results);
            results.CopyTo(fits.AsSpan((at - first) * estimators));
        }, cancellation);
        return fits;
    }

    public ImmutableArray<Performance> Score(Tally tally) => [.. Options.Analysis.Estimators.Select((estimator, e) => PerformanceMeasures.Of(
        estimator, Array.ConvertAll(tally.Totals[(e * Sums.Count)..((e + 1) * Sums.Count)], sum => sum.Value), Options.Analysis, Truth.Mcse))];

    public Simulation Summarize(Tally tally)
    {
        ImmutableArray<Performance> results = Score(tally);
        if (results.All(result => result.Replicates == 0))
        {
            Problem commonest = results[0].Failures.MaxBy(failure => failure.Count)!.Problem;
            throw new ProblemException(
                commonest.Cause,
                Invariant($"No replicate of '{Scenario.Name}' at {Scenario.Clusters} clusters could be fitted: {commonest.Message}."));
        }

        double effect = Analyzer.Natural(Truth.Value, Options.Analysis.Scale);
        return new Simulation(
            Scenario,
            Options,
            new Measure(effect, Truth.Mcse * (Options.Analysis.Scale == EffectScale.Difference ? 1 : effect)),
            results);
    }

    private static Result<ReplicateFit> Describe(in FitResult fit)
    {
        static Maybe<double> Known(double value) => double.IsNaN(value) ? default(Maybe<double>) : value;
        return fit.Status == FitStatus.Ok
            ? new ReplicateFit(
                fit.Estimate,
                Math.Sqrt(fit[Field.RobustVariance]),
                Known(fit.ModelStandardError),
                fit[Field.RobustDf],
                Known(fit.Sigma2),
                Known(fit.Tau2))
            : Failures.Explain(fit.Status);
    }
}
