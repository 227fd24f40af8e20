// The results of an analysis, as F# records. Each field is the core's property of the same name.
namespace Crt.FSharp

open System.Text.Json.Serialization
open Conversion

/// A mixed model's variance components.
[<JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)>]
type VarianceComponents =
    { Sigma2: float
      Tau2: float
      Icc: float
      /// Whether the optimum is at tau² = 0.
      Boundary: bool
      LogLikelihood: float
      IccInterval: Interval option }

    static member internal Of(core: Crt.VarianceComponents) =
        { Sigma2 = core.Sigma2
          Tau2 = core.Tau2
          Icc = core.Icc
          Boundary = core.Boundary
          LogLikelihood = core.LogLikelihood
          IccInterval = toOption core.IccInterval }

/// What a standardized estimate compares.
type StandardizedMeans =
    { ControlMean: float
      TreatedMean: float
      SizeTest: SizeTest option }

    static member internal Of(core: Crt.StandardizedMeans) =
        { ControlMean = core.ControlMean
          TreatedMean = core.TreatedMean
          SizeTest = toOption core.SizeTest }

/// The effects in a subgroup's levels, from one model.
type SubgroupAnalysis =
    { Effects: SubgroupEffect list
      /// The p-value that they are all equal; None where the clusters are too few for the test.
      InteractionP: float option }

    static member internal Of(core: Crt.SubgroupAnalysis) =
        { Effects = List.ofSeq core.Effects
          InteractionP = toOption core.InteractionP }

/// One estimator's answer for one trial.
[<JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)>]
type Estimate =
    { Estimator: Estimator
      /// A difference, ratio or odds ratio.
      Value: float
      /// For a ratio or an odds ratio, that of its logarithm.
      StandardError: float
      DegreesOfFreedom: float
      Interval: Interval
      PValue: float
      Recommended: RecommendedInterval option
      VarianceReduction: float option
      Coefficients: Coefficient list
      /// One value for each cluster.
      Influence: float list
      /// For mixed models.
      Components: VarianceComponents option
      /// For a standardized estimand.
      Standardized: StandardizedMeans option
      /// For GEE.
      WorkingCorrelation: float option
      /// For logistic and Poisson models.
      Marginal: MarginalEffects option
      Subgroups: SubgroupAnalysis option
      /// Where missing outcomes are weighted for: the shift in the treated ones that would change the verdict.
      TippingPoint: float option
      Permutation: PermutationResult option }

    static member internal Of(core: Crt.Estimate) =
        { Estimator = core.Estimator
          Value = core.Value
          StandardError = core.StandardError
          DegreesOfFreedom = core.DegreesOfFreedom
          Interval = core.Interval
          PValue = core.PValue
          Recommended = toOption core.Recommended
          VarianceReduction = toOption core.VarianceReduction
          Coefficients = List.ofSeq core.Coefficients
          Influence = List.ofSeq core.Influence
          Components = toOption core.Components |> Option.map VarianceComponents.Of
          Standardized = toOption core.Standardized |> Option.map StandardizedMeans.Of
          WorkingCorrelation = toOption core.WorkingCorrelation
          Marginal = toOption core.Marginal
          Subgroups = toOption core.Subgroups |> Option.map SubgroupAnalysis.Of
          TippingPoint = toOption core.TippingPoint
          Permutation = toOption core.Permutation }

/// The analysis of one trial.
type Analysis =
    { Trial: Trial
      /// Each estimator's estimate, or why it has none, in the order asked for.
      [<JsonConverter(typeof<Json.ResultsJson<Estimate>>)>]
      Results: (Estimator * Result<Estimate, Problem>) list
      /// The estimates that could be computed: at least one.
      Estimates: Estimate list
      AdjustedForStrata: bool
      Notes: string list
      NoteDetails: Note list }

    static member internal Of(core: Crt.Analysis) =
        { Trial = core.Trial
          Results = [ for entry in core.Results -> entry.Estimator, toResult entry.Result |> Result.map Estimate.Of ]
          Estimates = mapAll Estimate.Of core.Estimates
          AdjustedForStrata = core.AdjustedForStrata
          Notes = List.ofSeq core.Notes
          NoteDetails = List.ofSeq core.NoteDetails }
