namespace Crt.FSharp

open System
open Conversion

/// Ways to draw trials. Replicate r of a seed is the same trial on any thread.
[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Scenario =
    let builtInNames: string list = List.ofSeq Crt.IO.ScenarioFile.BuiltInNames

    /// A built-in scenario by its name, or a scenario file.
    let load (nameOrPath: string) : Result<Scenario, Problem> = Crt.IO.ScenarioFile.Load nameOrPath |> toResult

    /// The text of a scenario file, which messages call by the name.
    let parse (name: string) (text: string) : Result<Scenario, Problem> =
        Crt.IO.ScenarioFile.Parse(text, name) |> toResult

    let create (definition: ScenarioDefinition) : Result<Scenario, Problem> =
        Crt.Scenario.Create(ScenarioDefinition.toCore definition) |> toResult

    let definition (scenario: Scenario) : ScenarioDefinition = ScenarioDefinition.ofCore scenario.Definition

    let ofDesign (design: TrialDesign) : Result<Scenario, Problem> =
        // To the core, 0 means that the outcome is continuous.
        if design.ControlRate = Some 0.0 || design.ControlMean = Some 0.0 then
            Error(Problem(Cause.InvalidOption, "ControlRate and ControlMean are above 0, or None for a continuous outcome."))
        else
            (TrialDesign.toCore design).ToScenario() |> toResult

    /// Trials that resample a real one's clusters, with this effect in place of its own.
    let ofPilot (effect: float) (pilot: Trial) : Result<Scenario, Problem> =
        Crt.Scenario.FromPilot(pilot, effect) |> toResult

    /// Trials of one design, with this true effect, from a function of the seed and the replicate's number.
    let ofGenerator (name: string) (effect: float) (generate: int64 -> int -> TrialData) : Result<Scenario, Problem> =
        Crt.Scenario.FromGenerator(name, effect, Func<_, _, _> generate) |> toResult

    /// Trials from a function that takes the design too, so that there is a type I error and a search.
    let ofDesignGenerator
        (name: string)
        (design: DesignPoint)
        (generate: DesignPoint -> int64 -> int -> TrialData)
        : Result<Scenario, Problem> =
        Crt.Scenario.FromGenerator(name, design, Func<_, _, _, _> generate) |> toResult

    /// Random numbers for one replicate of a generator.
    let randomFor (seed: int64) (replicate: int) : Random = Crt.Scenario.RandomFor(seed, replicate)

    let withClusters (clusters: int) (scenario: Scenario) : Result<Scenario, Problem> =
        scenario.WithClusters clusters |> toResult

    let withParameter (name: string) (value: float) (scenario: Scenario) : Result<Scenario, Problem> =
        scenario.WithParameter(name, value) |> toResult

    let withEffect (effect: float) (scenario: Scenario) : Result<Scenario, Problem> =
        scenario.WithEffect effect |> toResult

    /// The effect as a difference, ratio or odds ratio of the given average.
    let withEffectOn
        (estimand: Estimand)
        (scale: EffectScale)
        (effect: float)
        (scenario: Scenario)
        : Result<Scenario, Problem> =
        scenario.WithEffect(effect, estimand, scale) |> toResult

    /// How many clusters are treated, on average; None where pi differs between strata.
    let treatedClusters (scenario: Scenario) : float option = toOption scenario.TreatedClusters

    /// The rows of one replicate, numbered from 1.
    let generate (seed: int64) (replicate: int) (scenario: Scenario) : Result<TrialData, Problem> =
        scenario.Generate(seed, replicate) |> toResult |> Result.map _.Data

    /// Draws and analyzes many trials, and measures how each estimator performs.
    let simulate (options: SimulationOptions) (scenario: Scenario) : Result<Simulation, Problem> =
        scenario.Simulate(SimulationOptions.toCore options) |> toResult |> Result.map Simulation.Of

    /// The same, telling `progress` the replicates done so far, and stopping when the computation is cancelled.
    let simulateAsync
        (progress: int -> unit)
        (options: SimulationOptions)
        (scenario: Scenario)
        : Async<Result<Simulation, Problem>> =
        async {
            let! cancellation = Async.CancellationToken
            let simulation = scenario.Simulate(SimulationOptions.toCore options, progress, cancellation)
            return toResult simulation |> Result.map Simulation.Of
        }

    /// Each replicate's results in order, computed as the sequence is read.
    let replicates (options: SimulationOptions) (scenario: Scenario) : Result<Replicate seq, Problem> =
        scenario.Replicates(SimulationOptions.toCore options) |> toResult |> Result.map (Seq.map Replicate.Of)

    /// Ranks the estimators by asymptotic variance.
    let compare (options: ComparisonOptions) (scenario: Scenario) : Result<Comparison, Problem> =
        scenario.Compare(ComparisonOptions.toCore options) |> toResult |> Result.map Comparison.Of

    /// Each estimator's power and type I error.
    let power (options: SimulationOptions) (scenario: Scenario) : Result<PowerEstimate list, Problem> =
        scenario.Power(SimulationOptions.toCore options) |> toResult |> Result.map (mapAll PowerEstimate.Of)

    /// For each estimator, the smallest value of the unknown whose power reaches the target.
    let solve
        (unknown: Unknown)
        (target: float)
        (options: SimulationOptions)
        (scenario: Scenario)
        : Result<Solution list, Problem> =
        scenario.Solve(unknown, target, SimulationOptions.toCore options) |> toResult |> Result.map (mapAll Solution.Of)
