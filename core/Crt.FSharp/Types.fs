// The core's types that suit F# as they are, named here so that `open Crt.FSharp` is enough.
namespace Crt.FSharp

type Alternative = Crt.Alternative
type AssignmentScheme = Crt.AssignmentScheme
type Backend = Crt.Backend
type Calibration = Crt.Calibration
type Cause = Crt.Cause
type Centering = Crt.Centering
type DecimalMark = Crt.IO.DecimalMark
type DrawMethod = Crt.DrawMethod
type EffectScale = Crt.EffectScale
type Estimand = Crt.Estimand
type Estimator = Crt.Estimator
type Family = Crt.Family
type IntervalKind = Crt.IntervalKind
type MissingCovariates = Crt.MissingCovariates
type MissingOutcomes = Crt.MissingOutcomes
type NoteSeverity = Crt.NoteSeverity
type Unknown = Crt.Unknown
type Variance = Crt.Variance

type AllocationSpace = Crt.AllocationSpace
type Coefficient = Crt.Coefficient
type CovariateBalance = Crt.CovariateBalance
type CustomFit = Crt.CustomFit
type DesignPoint = Crt.DesignPoint
type FailureCount = Crt.FailureCount
type Interval = Crt.Interval
type JoinedFile = Crt.IO.JoinedFile
type MarginalEffects = Crt.MarginalEffects
type Measure = Crt.Measure
type Note = Crt.Note
type PermutationResult = Crt.PermutationResult
type Problem = Crt.Problem
type Rate = Crt.Rate
type RecommendedInterval = Crt.RecommendedInterval
type Scenario = Crt.Scenario
type SizeTest = Crt.SizeTest
type SubgroupEffect = Crt.SubgroupEffect
type Trial = Crt.Trial
type TrialData = Crt.TrialData
