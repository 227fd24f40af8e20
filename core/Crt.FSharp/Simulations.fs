// The results of simulations, as F# records. Each field is the core's property of the same name.
namespace Crt.FSharp

open System.Text.Json.Serialization
open Conversion

/// What one estimator tends to as the number of clusters, m, grows. The variances are times m.
type Limit =
    { Estimator: Estimator
      Variance: float
      ModelVariance: float
      Sigma2: float option
      Tau2: float option
      Coefficients: Coefficient list }

    static member internal Of(core: Crt.Limit) =
        { Estimator = core.Estimator
          Variance = core.Variance
          ModelVariance = core.ModelVariance
          Sigma2 = toOption core.Sigma2
          Tau2 = toOption core.Tau2
          Coefficients = List.ofSeq core.Coefficients }

/// One estimator's place in a comparison.
type RankedEstimator =
    { Limit: Limit
      VarianceMcse: float
      Efficiency: Measure
      Estimate: Measure }

    static member internal Of(core: Crt.RankedEstimator) =
        { Limit = Limit.Of core.Limit
          VarianceMcse = core.VarianceMcse
          Efficiency = core.Efficiency
          Estimate = core.Estimate }

/// Estimators from the most precise to the least.
type Comparison =
    { Clusters: int
      Effect: Measure
      Ranking: RankedEstimator list
      Notes: string list
      NoteDetails: Note list }

    static member internal Of(core: Crt.Comparison) =
        { Clusters = core.Clusters
          Effect = core.Effect
          Ranking = mapAll RankedEstimator.Of core.Ranking
          Notes = List.ofSeq core.Notes
          NoteDetails = List.ofSeq core.NoteDetails }

/// One estimator's fit to one simulated trial.
[<JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)>]
type ReplicateFit =
    { Estimate: float
      RobustSe: float
      ModelSe: float option
      DegreesOfFreedom: float
      Sigma2: float option
      Tau2: float option }

    static member internal Of(core: Crt.ReplicateFit) : ReplicateFit =
        { Estimate = core.Estimate
          RobustSe = core.RobustSe
          ModelSe = toOption core.ModelSe
          DegreesOfFreedom = core.DegreesOfFreedom
          Sigma2 = toOption core.Sigma2
          Tau2 = toOption core.Tau2 }

/// One replicate and one estimator.
type Replicate =
    { Number: int
      Name: string
      /// None for a custom estimator.
      Estimator: Estimator option
      [<JsonConverter(typeof<Json.ResultJson<ReplicateFit>>)>]
      Result: Result<ReplicateFit, Problem> }

    static member internal Of(core: Crt.Replicate) =
        { Number = core.Number
          Name = core.Name
          Estimator = builtIn core.Estimator
          Result = toResult core.Result |> Result.map ReplicateFit.Of }

/// How one estimator did, over the replicates that it could fit.
type Performance =
    { Name: string
      /// None for a custom estimator.
      Estimator: Estimator option
      /// The true value that it is scored against.
      Effect: Measure
      Replicates: int
      Failed: int
      Failures: FailureCount list
      Bias: Measure option
      EmpiricalSe: Measure option
      MeanRobustSe: Measure option
      MeanModelSe: Measure option
      RobustCoverage: Measure option
      ModelCoverage: Measure option
      Power: Measure option
      /// The first estimator's variance over this one's.
      RelativeEfficiency: Measure option
      PermutationPower: Measure option
      SizeTestPower: Measure option }

    static member internal Of(core: Crt.Performance) =
        { Name = core.Name
          Estimator = builtIn core.Estimator
          Effect = core.Effect
          Replicates = core.Replicates
          Failed = core.Failed
          Failures = List.ofSeq core.Failures
          Bias = toOption core.Bias
          EmpiricalSe = toOption core.EmpiricalSe
          MeanRobustSe = toOption core.MeanRobustSe
          MeanModelSe = toOption core.MeanModelSe
          RobustCoverage = toOption core.RobustCoverage
          ModelCoverage = toOption core.ModelCoverage
          Power = toOption core.Power
          RelativeEfficiency = toOption core.RelativeEfficiency
          PermutationPower = toOption core.PermutationPower
          SizeTestPower = toOption core.SizeTestPower }

/// A simulation's results: the built-in estimators', then the custom ones'.
type Simulation =
    { Scenario: Scenario
      Effect: Measure
      Results: Performance list }

    static member internal Of(core: Crt.Simulation) =
        { Scenario = core.Scenario
          Effect = core.Effect
          Results = mapAll Performance.Of core.Results }

/// One estimator's power for one design.
type PowerEstimate =
    { Name: string
      /// None for a custom estimator.
      Estimator: Estimator option
      Performance: Performance
      Power: Rate option
      TypeOneError: Rate option
      FailedUnderNull: int
      FormulaPower: float option
      Effect: float
      Draw: DrawMethod
      /// Among all the trials drawn, those that could not be fitted included.
      PowerCountingFailures: Rate option
      /// How the type I error stands to the test's level.
      Calibration: Calibration option
      /// For a pilot: the clusters that this power may really take.
      ClustersRange: Interval option
      /// The same design analyzed with cr2.
      Recommended: PowerEstimate option }

    static member internal Of(core: Crt.PowerEstimate) : PowerEstimate =
        { Name = core.Name
          Estimator = builtIn core.Estimator
          Performance = Performance.Of core.Performance
          Power = toOption core.Power
          TypeOneError = toOption core.TypeOneError
          FailedUnderNull = core.FailedUnderNull
          FormulaPower = toOption core.FormulaPower
          Effect = core.Effect
          Draw = core.Draw
          PowerCountingFailures = toOption core.PowerCountingFailures
          Calibration = toOption core.Calibration
          ClustersRange = toOption core.ClustersRange
          Recommended = toOption core.Recommended |> Option.map PowerEstimate.Of }

/// The end of one estimator's search.
type Solution =
    { /// Whether some value reaches the target.
      Reached: bool
      /// The smallest that does, or else the largest that was tried.
      Value: float
      Scenario: Scenario
      Power: PowerEstimate
      /// The same search with cr2.
      Recommended: Solution option }

    static member internal Of(core: Crt.Solution) : Solution =
        { Reached = core.Reached
          Value = core.Value
          Scenario = core.Scenario
          Power = PowerEstimate.Of core.Power
          Recommended = toOption core.Recommended |> Option.map Solution.Of }
