// Options as F# records, to copy and update from their defaults. Each field is the core's property of the same name.
namespace Crt.FSharp

open Conversion

/// What a comparison of asymptotic variances draws.
type ComparisonOptions =
    { /// Empty for all ten.
      Estimators: Estimator list
      /// About how many clusters to draw in all; None for a million, or fewer if they are large.
      Clusters: int option
      Seed: int64 }

[<RequireQualifiedAccess>]
module ComparisonOptions =
    let defaults: ComparisonOptions =
        { Estimators = []
          Clusters = None
          Seed = Crt.ComparisonOptions.Default.Seed }

    let internal toCore (options: ComparisonOptions) =
        Crt.ComparisonOptions(
            Estimators = toArray options.Estimators,
            Clusters = defaultArg options.Clusters 0,
            Seed = options.Seed
        )

/// How to analyze a trial, real or simulated.
type AnalysisOptions =
    { /// Empty means mixed ANCOVA1, or in a simulation the scenario's.
      Estimators: Estimator list
      Family: Family
      /// Adaptive Gauss-Hermite points; 1 is Laplace's method.
      Quadrature: int
      MarginalIntervals: bool
      Variance: Variance
      /// Whether an analysis by the default variance gives the recommended interval too.
      Recommend: bool
      Centering: Centering
      Reml: bool
      /// The design's probability of treatment; None for the share of clusters treated, or a scenario's own.
      Pi: float option
      Interval: IntervalKind
      Level: float
      /// Where an analysis plan fixes them.
      DegreesOfFreedom: float option
      Alternative: Alternative
      /// The effect that a one-sided test is against; None for no effect.
      Margin: float option
      MissingOutcomes: MissingOutcomes
      Estimand: Estimand
      Scale: EffectScale
      /// The re-assignments of a randomization test; 0 for no test.
      Permutations: int
      PermutationSeed: int64
      /// The allocations that the trial's was drawn from, for the randomization test.
      Space: AllocationSpace option
      IccInterval: bool
      Backend: Backend }

[<RequireQualifiedAccess>]
module AnalysisOptions =
    /// Those of `crt analyze`.
    let defaults: AnalysisOptions =
        let core = Crt.AnalysisOptions.Default

        { Estimators = List.ofSeq core.Estimators
          Family = core.Family
          Quadrature = core.Quadrature
          MarginalIntervals = core.MarginalIntervals
          Variance = core.Variance
          Recommend = core.Recommend
          Centering = core.Centering
          Reml = core.Reml
          Pi = toOption core.Pi
          Interval = core.Interval
          Level = core.Level
          DegreesOfFreedom = toOption core.DegreesOfFreedom
          Alternative = core.Alternative
          Margin = toOption core.Margin
          MissingOutcomes = core.MissingOutcomes
          Estimand = core.Estimand
          Scale = core.Scale
          Permutations = core.Permutations
          PermutationSeed = core.PermutationSeed
          Space = toOption core.Space
          IccInterval = core.IccInterval
          Backend = core.Backend }

    /// The paper's ten estimators.
    let allEstimators: Estimator list = List.ofSeq Crt.AnalysisOptions.AllEstimators

    let internal toCore (options: AnalysisOptions) =
        Crt.AnalysisOptions(
            Estimators = toArray options.Estimators,
            Family = options.Family,
            Quadrature = options.Quadrature,
            MarginalIntervals = options.MarginalIntervals,
            Variance = options.Variance,
            Recommend = options.Recommend,
            Centering = options.Centering,
            Reml = options.Reml,
            Pi = toMaybe options.Pi,
            Interval = options.Interval,
            Level = options.Level,
            DegreesOfFreedom = toMaybe options.DegreesOfFreedom,
            Alternative = options.Alternative,
            Margin = toMaybe options.Margin,
            MissingOutcomes = options.MissingOutcomes,
            Estimand = options.Estimand,
            Scale = options.Scale,
            Permutations = options.Permutations,
            PermutationSeed = options.PermutationSeed,
            Space = toMaybe options.Space,
            IccInterval = options.IccInterval,
            Backend = options.Backend
        )

type CustomEstimator = Crt.CustomEstimator

[<RequireQualifiedAccess>]
module CustomEstimator =
    /// An estimator of your own. It is called from several threads at once; if it raises, that replicate fails.
    let create (name: string) (fit: Trial -> CustomFit) : CustomEstimator = Crt.CustomEstimator(name, fit)

/// What a simulation runs.
type SimulationOptions =
    { Replicates: int
      Seed: int64
      Analysis: AnalysisOptions
      /// Whether the variance accounts for the assignment's strata even if the scenario does not ask for that.
      Stratified: bool
      /// None for rows in a simulation, and in a power or a search for summaries wherever they are exact.
      Draw: DrawMethod option
      /// Scored on the same replicates as the built-in estimators, and listed after them.
      CustomEstimators: CustomEstimator list }

[<RequireQualifiedAccess>]
module SimulationOptions =
    /// Those of `crt simulate`.
    let defaults: SimulationOptions =
        let core = Crt.SimulationOptions.Default

        { Replicates = core.Replicates
          Seed = core.Seed
          Analysis = AnalysisOptions.defaults
          Stratified = core.Stratified
          Draw = toOption core.Draw
          CustomEstimators = [] }

    let internal toCore (options: SimulationOptions) =
        Crt.SimulationOptions(
            Replicates = options.Replicates,
            Seed = options.Seed,
            Analysis = AnalysisOptions.toCore options.Analysis,
            Stratified = options.Stratified,
            Draw = toMaybe options.Draw,
            CustomEstimators = toArray options.CustomEstimators
        )
