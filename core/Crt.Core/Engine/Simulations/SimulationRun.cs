using Crt.Kernels;

namespace Crt;

/// <summary>A checked scenario and options, ready to run whole or in ranges of replicates.</summary>
internal sealed class SimulationRun
{
    /// <summary>The replicates that are held at once where a user's code runs, which may be slow.</summary>
    private const int CalledWave = 8 * Backend.Chunk;

    private readonly ScenarioProgram program;
    private readonly CalledFits called;
    private readonly ReferenceDistribution reference;
    private readonly Lazy<Measure[]> truths;

    /// <param name="scenario">What to draw.</param>
    /// <param name="options">How to analyze it.</param>
    /// <param name="known">
    /// The true values on the scale of inference, where they are known or do not matter: one, or one each.
    /// </param>
    public SimulationRun(Scenario scenario, SimulationOptions options, params Measure[] known)
    {
        Check(scenario, options);
        AnalysisOptions analysis = options.Analysis.Checked([.. scenario.Definition.Estimators.Distinct()]);
        AnalysisOptions.Require(
            !analysis.IsOnLinkScale || scenario.Source is not GeneratedClusters,
            $"A generator states its effect as a difference, "
                + $"so a logistic or Poisson model needs an estimand to be scored against it.");
        if (analysis.Family != Family.Gaussian)
        {
            scenario.Shift?.RequireKept("a logistic or Poisson model");
        }

        // Stored shards come with their true values, and open whatever margin they were run with.
        if (known is [])
        {
            RequirePossibleMargin(scenario, analysis);
        }

        bool keepsPi = analysis.Pi.HasValue || scenario.Source.AssumedPi == 0;
        Scenario = scenario;
        Options = options with
        {
            Analysis = keepsPi ? analysis : analysis.WithPi(scenario.Source.AssumedPi),
            Draw = DrawChoice.Method(scenario, options),
            Stratified = options.Stratified || scenario.Definition.AnalysisStrata.Length > 0,
        };
        Names =
        [
            .. analysis.Estimators.Select(estimator => Crt.Names.Of(estimator)),
            .. options.CustomEstimators.Select(custom => custom.Name),
        ];
        reference = ReferenceDistribution.Of(analysis);
        called = new CalledFits(scenario, Options);
        program = DrawChoice.Program(scenario, options);
        FitSettings settings = Options.Analysis.Settings(Options.Stratified);
        settings.Permutations = analysis.Permutations;
        settings.Models.IsWeighted = analysis.MissingOutcomes == MissingOutcomes.Weight;
        if (settings.Models.IsWeighted)
        {
            double rows = scenario.Clusters * program.Shape.TypicalRows;
            WeightedEffect.RequireFeasible(program.Shape.Covariates, rows, scenario.Clusters);
        }

        if (options.CountsOnlyRejections)
        {
            settings.Decision = new(analysis.NullEffect, reference.Critical(scenario.Clusters - 1), reference.Critical(1e9));
        }

        Plan = new SimulationPlan(program.Shape, settings, scenario.Clusters, options.Seed);
        RequireRowsForCells();
        Limits.RequireRoom(Plan.WorkspaceLength(), Plan.Fit.Settings, scenario.Clusters, program.Shape.Covariates);
        truths = new Lazy<Measure[]>(() => known switch
        {
            [] => TrueValues.Of(scenario, Options),
            [Measure shared] => [.. Names.Select(_ => shared)],
            _ => known,
        });
    }

    public Scenario Scenario { get; }

    public SimulationOptions Options { get; }

    /// <summary>The name of each result's estimator.</summary>
    public ImmutableArray<string> Names { get; }

    public SimulationPlan Plan { get; }

    /// <summary>Each estimator's true value on the scale of inference.</summary>
    public IReadOnlyList<Measure> Truths => truths.Value;

    public Tally NewTally() => new(Options, [.. Truths.Select(truth => truth.Value)]);

    /// <summary>
    /// The replicates of shard I of N: whole chunks, so that the shards' tallies add up to the whole run's.
    /// </summary>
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
        void Report(int replicates)
        {
            lock (gate)
            {
                progress(done += replicates);
            }
        }

        if (called.AreNeeded)
        {
            for (int start = 0; start < count; start += CalledWave)
            {
                _ = Held(first + start, Math.Min(CalledWave, count - start), tally, () => Report(1), cancellation);
            }

            return;
        }

        tally.Add(Options.Analysis.Backend, new(program, Plan, first, count), Report, cancellation);
    }

    public IEnumerable<Replicate> Replicates() => Replicates(null, _ => { }, CancellationToken.None);

    /// <summary>Every replicate in order, tallied on the way if a tally is given.</summary>
    public IEnumerable<Replicate> Replicates(Tally? tally, Action<int> progress, CancellationToken cancellation)
    {
        int builtIn = called.IncludeBuiltIn ? 0 : Options.Analysis.Estimators.Length;
        for (int first = 1, count; first <= Options.Replicates; first += count)
        {
            int wave = called.AreNeeded ? CalledWave : Options.Analysis.Backend.Wave;
            count = Math.Min(wave, Options.Replicates - first + 1);
            (FitResult[] drawn, CalledFit[][] others) = Held(first, count, tally, () => { }, cancellation);
            for (int r = 0; r < count; r++)
            {
                for (int e = 0; e < Names.Length; e++)
                {
                    Result<ReplicateFit> fit =
                        e < builtIn ? Describe(drawn[r * builtIn + e]) : others[r][e - builtIn].Result;
                    yield return new Replicate(first + r, EstimatorAt(e), fit)
                    {
                        CustomName = e < Options.Analysis.Estimators.Length ? "" : Names[e],
                    };
                }
            }

            progress(first - 1 + count);
        }
    }

    /// <summary>A range's results as the kernels give them: by replicate, and within one by estimator.</summary>
    public FitResult[] Fits(int first, int count, Tally? tally, CancellationToken cancellation) =>
        Options.Analysis.Backend.Collect(new(program, Plan, first, count), (_, chunk) => tally?.Add(chunk), cancellation);

    public ImmutableArray<Performance> Score(Tally tally)
    {
        Performance Scored(string name, int e)
        {
            var named = new Performance
            {
                Name = name,
                Estimator = EstimatorAt(e),
                Effect = Natural(Truths[e]),
                Failures = tally.FailuresOf(e),
            };
            Maybe<double> stretch = TrueValues.Stretch(Scenario, Options.Analysis, Truths, e);
            return PerformanceMeasures.Of(named, tally.SumsOf(e), Options.Analysis, Truths[e].Mcse, stretch);
        }

        return [.. Names.Select(Scored)];
    }

    public Simulation Summarize(Tally tally)
    {
        ImmutableArray<Performance> results = Score(tally);
        if (results.All(result => result.Replicates == 0))
        {
            Problem commonest = results[0].Failures.MaxBy(failure => failure.Count)!.Problem;
            throw new ProblemException(
                commonest.Cause,
                $"No replicate of '{Scenario.Name}' at {Scenario.Clusters} clusters could be fitted: {commonest.Phrase}.");
        }

        return new Simulation(Scenario, Options, results[0].Effect, results);
    }

    private static void Check(Scenario scenario, SimulationOptions options)
    {
        AnalysisOptions analysis = options.Analysis;
        AnalysisOptions.Require(
            options.Replicates >= 1,
            $"The replicates must be at least 1; they are {options.Replicates}.");
        Limits.Require(
            options.Replicates <= Limits.Replicates,
            $"A run is limited to {Limits.Replicates:N0} replicates.");
        AnalysisOptions.Require(
            !options.Stratified || scenario.Definition.Strata.Length > 0,
            $"Scenario '{scenario.Name}' does not randomize within strata, so the variance has none to use.");
        Crt.Names.RequireDefined(analysis.MissingOutcomes);
        AnalysisOptions.Require(
            !analysis.Space.HasValue,
            $"A space belongs to one real trial. Leave it out of a simulation.");
        bool losesOutcomes = scenario.Source is GeneratedClusters || scenario.Definition.Observed.Length > 0;
        AnalysisOptions.Require(
            analysis.MissingOutcomes == MissingOutcomes.Drop || losesOutcomes,
            $"Scenario '{scenario.Name}' has no rows without an outcome to weight for. "
                + $"Dropout from {Flags.Dropout} is completely at random, and needs no weighting. "
                + $"Leave out the weighting, or use a scenario file with an 'observed' expression.");
        CustomEstimator.Check(options.CustomEstimators);
        AnalysisOptions.Require(
            options.CustomEstimators.IsEmpty || scenario.Source is not PilotClusters,
            $"A pilot scenario resamples clusters' summaries, so it has no rows for a custom estimator. "
                + $"Resample them in a generator.");
        AnalysisOptions.Require(
            analysis.Scale == EffectScale.Difference || scenario.Source is not GeneratedClusters,
            $"A generator states its effect as a difference, so it has only the difference scale.");
    }

    private static void RequirePossibleMargin(Scenario scenario, AnalysisOptions analysis)
    {
        ValueRange? range = scenario.ControlRisk.HasValue
            ? new ValueRange(0, 1)
            : (scenario.Source as ComputedClusters)?.Model.Columns[^1].Range;
        if (range is var (low, high) && Margins.Against(scenario.Definition.Outcome, low, high, analysis) is { } problem)
        {
            throw new ProblemException(problem);
        }
    }

    private Measure Natural(Measure truth)
    {
        double effect = Options.Analysis.Natural(truth.Value);
        return new Measure(effect, truth.Mcse * (Options.Analysis.IsRatio ? effect : 1));
    }

    private void RequireRowsForCells()
    {
        Phrase family = Flags.Family.With(Options.Analysis.Family);
        bool lacksRows = DrawnCells.AreNeeded(Plan.Fit) && Options.Draw == DrawMethod.Summaries;
        AnalysisOptions.Require(
            !lacksRows || Scenario.Source is not PilotClusters,
            $"A pilot scenario resamples clusters' summaries, and covariates under {family} need rows. "
                + $"Choose an unadjusted {Flags.Estimator}, or leave out {Flags.Family}.");
        AnalysisOptions.Require(
            !lacksRows,
            $"Under {family}, a covariate that varies within clusters needs each trial's rows. "
                + $"Use {Flags.Draw.With(DrawMethod.Rows)}, or an unadjusted {Flags.Estimator}.");
        bool isContinuousPilot = Scenario.Source is PilotClusters { Risks: null or { Low: not 0 } };
        AnalysisOptions.Require(
            Options.Analysis.Family == Family.Gaussian || !isContinuousPilot,
            $"A pilot scenario keeps an outcome of 0 or 1 binary, and makes any other continuous, "
                + $"which {family} cannot fit. Leave out {Flags.Family}.");
    }

    private Estimator EstimatorAt(int place) =>
        place < Options.Analysis.Estimators.Length ? Options.Analysis.Estimators[place] : CustomEstimator.Label;

    /// <summary>A range's results from the kernels, and from the calls for single replicates.</summary>
    private (FitResult[] Drawn, CalledFit[][] Called) Held(
        int first, int count, Tally? tally, Action finished, CancellationToken cancellation)
    {
        if (!called.AreNeeded)
        {
            return (Fits(first, count, tally, cancellation), []);
        }

        FitResult[] drawn = called.IncludeBuiltIn ? [] : Fits(first, count, null, cancellation);
        CalledFit[][] others = called.Run(first, count, finished, cancellation);
        tally?.Add(first, drawn, others);
        return (drawn, others);
    }

    private Result<ReplicateFit> Describe(in FitResult fit)
    {
        static Maybe<double> Known(double value) => double.IsNaN(value) ? default(Maybe<double>) : value;
        return fit.Status == FitStatus.Ok
            ? new ReplicateFit(
                fit.Estimate,
                Math.Sqrt(fit[Field.RobustVariance]),
                Known(fit.ModelStandardError),
                reference.DegreesOfFreedom(fit.DegreesOfFreedom),
                Known(fit.Sigma2),
                Known(fit.Tau2))
            : Failures.Explain(fit.Status);
    }
}
