namespace Crt;

/// <summary>
/// A checked way to draw trials. Replicate r of a seed is the same trial on any back end, thread or shard.
/// </summary>
public sealed partial record Scenario
{
    internal const string EffectParameter = "effect", SizeParameter = "size";

    private Scenario(ScenarioDefinition definition, IClusterSource source) =>
        (Definition, Source) = (definition, source);

    /// <summary>The scenario as written.</summary>
    public ScenarioDefinition Definition { get; }

    /// <summary>The scenario's name.</summary>
    public string Name => Definition.Name;

    /// <summary>The number of clusters in each trial.</summary>
    public int Clusters => Definition.Clusters;

    /// <summary>How many of them are treated, on average. It is absent where pi differs between strata.</summary>
    public Maybe<double> TreatedClusters => PiVaries ? default(Maybe<double>) : Math.Round(Clusters * Pi, 9);

    internal IClusterSource Source { get; }

    /// <summary>Present if the parameter <c>effect</c> was given to a scenario that had none.</summary>
    internal EffectShift? Shift { get; private init; }

    /// <summary>The sign of the parameter <c>effect</c>.</summary>
    internal int Direction => Math.Sign(ValueOf(EffectParameter).Or(0));

    /// <summary>The risk without treatment, where the outcome is known to be 0 or 1.</summary>
    internal Maybe<double> ControlRisk =>
        Source is PilotClusters { Risks: { Low: 0 } risks } ? risks.Control
        : IsDesign && TrialDesign.Of(Definition) is { ControlRate: > 0 } design ? design.ControlRate
        : Shift?.ControlRisk ?? default;

    /// <summary>
    /// The mean without treatment, where that is known and the outcome is 0 or 1, or a count.
    /// </summary>
    internal Maybe<double> ControlMean =>
        IsDesign && TrialDesign.Of(Definition) is { ControlMean: > 0 } design ? design.ControlMean
        : Shift?.Control ?? ControlRisk;

    /// <summary>Whether a <see cref="TrialDesign"/> made it, so that its parameters are the design's numbers.</summary>
    internal bool IsDesign { get; init; }

    /// <summary>The probability of treatment; 0 where it depends on the stratum.</summary>
    internal double Pi => Source.Pi;

    internal bool PiVaries => Pi == 0;

    /// <summary>Checks and compiles a definition.</summary>
    public static Result<Scenario> Create(ScenarioDefinition definition) =>
        Result<Scenario>.Catching(() => Compile(definition));

    /// <summary>
    /// Trials that resample a real one's clusters, or its strata whole, and randomize them anew. Its own difference
    /// between the arms gives way to <paramref name="effect"/>, which for a binary outcome is a difference in risks.
    /// The scenario's parameters are <c>effect</c>, the mean cluster <c>size</c>, and <c>dropout</c>.
    /// </summary>
    public static Result<Scenario> FromPilot(Trial pilot, double effect) =>
        Result<PilotClusters>.Catching(() => PilotClusters.Create(pilot))
            .Bind(source => new Scenario(source.Definition, source).WithEffect(effect));

    /// <summary>The same scenario with another number of clusters.</summary>
    public Result<Scenario> WithClusters(int clusters) => Redefined(Definition with { Clusters = clusters });

    /// <summary>The same scenario with another value of one of its parameters.</summary>
    public Result<Scenario> WithParameter(string name, double value) => Set(Definition, name, value).Bind(Redefined);

    /// <summary>
    /// Sets the parameter <c>effect</c>. A scenario without one gets it, as its whole effect: the treated outcomes are
    /// moved from the effect that it had, a binary outcome stays binary, and a Poisson one Poisson.
    /// </summary>
    public Result<Scenario> WithEffect(double effect) =>
        WithEffect(effect, Shift?.Estimand ?? Estimand.Coefficient, EffectScale.Difference);

    /// <inheritdoc cref="WithEffect(double)"/>
    /// <param name="effect">A difference, a ratio or an odds ratio.</param>
    /// <param name="estimand">Which average it is, should they differ.</param>
    /// <param name="scale">Which of the three it is.</param>
    public Result<Scenario> WithEffect(double effect, Estimand estimand, EffectScale scale) =>
        Result<Scenario>.Catching(() =>
        {
            Names.RequireDefined(estimand);
            Names.RequireDefined(scale);
            return scale == EffectScale.Difference
                ? Adjustable(estimand).WithParameter(EffectParameter, effect).OrThrow()
                : RelativeEffect.Set(this, effect, estimand, scale);
        });

    /// <summary>The rows of one replicate, numbered from 1.</summary>
    public Result<GeneratedTrial> Generate(long seed, int replicate) => Source switch
    {
        ComputedClusters computed => computed.Rows.Generate(seed, replicate, Definition.AnalysisStrata.Length > 0),
        GeneratedClusters generator => generator.Draw(seed, replicate),
        _ => new Problem(
            Cause.InvalidOption, "A pilot scenario resamples whole clusters' summaries, so it has no rows to give."),
    };

    /// <summary>Draws and analyzes many trials, and measures how each estimator performs.</summary>
    public Result<Simulation> Simulate(SimulationOptions options) =>
        Simulate(options, _ => { }, CancellationToken.None);

    /// <inheritdoc cref="Simulate(SimulationOptions)"/>
    /// <param name="options">What to run.</param>
    /// <param name="progress">Told the number of replicates done so far, from one thread at a time.</param>
    /// <param name="cancellation">Stops the run, by <see cref="OperationCanceledException"/>.</param>
    public Result<Simulation> Simulate(
        SimulationOptions options, Action<int> progress, CancellationToken cancellation) =>
        Result<Simulation>.Catching(() => new SimulationRun(this, options).Complete(progress, cancellation));

    /// <summary>Each replicate's results, in order. They are computed in batches as the sequence is read.</summary>
    public Result<IEnumerable<Replicate>> Replicates(SimulationOptions options) =>
        Result<IEnumerable<Replicate>>.Catching(() => new SimulationRun(this, options).Replicates());

    /// <summary>
    /// Ranks the estimators by asymptotic variance, from their influence functions on a very large draw.
    /// </summary>
    public Result<Comparison> Compare(ComparisonOptions options) => Compare(options, CancellationToken.None);

    /// <inheritdoc cref="Compare(ComparisonOptions)"/>
    public Result<Comparison> Compare(ComparisonOptions options, CancellationToken cancellation) =>
        Result<Comparison>.Catching(() =>
        {
            AnalysisOptions.Require(
                Source is not GeneratedClusters,
                $"The asymptotic variances need a scenario's expressions, which a generator does not have. "
                    + $"Simulate it instead.");
            AnalysisOptions.Require(
                !PiVaries,
                $"The asymptotic variances assume one probability of treatment, "
                    + $"and that of '{Name}' differs between strata. Simulate it instead.");
            return LargeDraw.Compare(this, options, cancellation);
        });

    /// <summary>Each estimator's power, with its type I error and the textbook formula's value.</summary>
    public Result<ImmutableArray<PowerEstimate>> Power(SimulationOptions options) =>
        Power(options, CancellationToken.None);

    /// <inheritdoc cref="Power(SimulationOptions)"/>
    public Result<ImmutableArray<PowerEstimate>> Power(SimulationOptions options, CancellationToken cancellation) =>
        Result<ImmutableArray<PowerEstimate>>.Catching(
            () => PowerAnalysis.WithRecommended(this, options, cancellation));

    /// <summary>
    /// For each estimator, the smallest value of the unknown whose simulated power reaches the target.
    /// </summary>
    public Result<ImmutableArray<Solution>> Solve(Unknown unknown, double target, SimulationOptions options) =>
        Solve(unknown, target, options, CancellationToken.None);

    /// <inheritdoc cref="Solve(Unknown, double, SimulationOptions)"/>
    public Result<ImmutableArray<Solution>> Solve(
        Unknown unknown, double target, SimulationOptions options, CancellationToken cancellation) =>
        Result<ImmutableArray<Solution>>.Catching(
            () => DesignSearch.Solve(this, unknown, target, options, cancellation));

    /// <exception cref="ScenarioMistake">The definition has one.</exception>
    internal static Scenario Compile(ScenarioDefinition definition) =>
        new(definition, new ComputedClusters(new ScenarioModel(definition)));

    internal static Result<ScenarioDefinition> Set(ScenarioDefinition definition, string name, double value)
    {
        string[] known = [.. definition.Parameters.Select(parameter => parameter.Name)];
        return known.Contains(name)
            ? definition.WithParameter(name, value)
            : new Problem(
                Cause.UnknownName,
                $"Scenario '{definition.Name}' has no parameter '{name}'. {Spelling.Suggest(name, known)}");
    }

    /// <summary>Sets the parameter <c>size</c>, or replaces a constant size.</summary>
    internal Result<Scenario> WithSize(double size)
    {
        if (Has(SizeParameter))
        {
            return WithParameter(SizeParameter, size);
        }

        return Source is ComputedClusters { Model.Size.Operands: [{ IsConstant: true }] }
            ? Redefined(Definition with { Size = Invariant($"{size}") })
            : new Problem(
                Cause.InvalidOption,
                "To vary the cluster size, a scenario needs a constant size or a parameter named 'size'.");
    }

    /// <summary>Sets the share treated, for the assignment and the variance alike.</summary>
    internal Result<Scenario> WithAllocation(double pi) =>
        Redefined(Definition with { Pi = Invariant($"{pi}"), AssumedPi = "" });

    internal bool Has(string parameter) => Definition.Parameters.Any(known => known.Name == parameter);

    internal Maybe<double> ValueOf(string parameter) =>
        Has(parameter) ? Definition.Parameters.First(known => known.Name == parameter).Value : default(Maybe<double>);

    internal Result<Scenario> Redefined(ScenarioDefinition definition) =>
        Result<Scenario>.Catching(() => Changed(definition));

    /// <summary>
    /// The same trials, with a parameter <c>effect</c> that stands for this estimand unless it is the scenario's own.
    /// </summary>
    internal Scenario Adjustable(Estimand estimand)
    {
        if (Shift is null ? Has(EffectParameter) : Shift.Estimand == estimand)
        {
            return this;
        }

        var shift = EffectShift.Measure(Shift?.Written ?? Definition, estimand);
        ScenarioDefinition shifted = shift.To(ValueOf(EffectParameter).Or(shift.Own));
        return new Scenario(shifted, Source.Redefined(shifted, sharpNull: false)) { Shift = shift };
    }

    /// <summary>The scenario in which treatment changes nobody's outcome.</summary>
    internal Scenario UnderNull() => new(Definition, Source.Redefined(Definition, sharpNull: true));

    private Scenario Changed(ScenarioDefinition definition)
    {
        EffectShift? shift = Shift?.Following(definition);
        definition = shift?.To(definition.Parameters.First(parameter => parameter.Name == EffectParameter).Value)
            ?? definition;
        if (IsDesign)
        {
            TrialDesign.Of(definition).Check();
        }

        IClusterSource source = Source.Redefined(definition, sharpNull: false);
        return new Scenario(definition, source) { IsDesign = IsDesign, Shift = shift };
    }
}
