// What trials and scenarios are made from, as F# records. Each field is the core's property of the same name.
namespace Crt.FSharp

open Conversion

/// Which columns of a file make the trial, and how to read them.
type TrialColumns =
    { Cluster: string
      Treatment: string
      /// For Trial.readEach it may be several, between commas.
      Outcome: string
      Covariates: string list
      /// The covariates whose numbers are codes for categories.
      Categorical: string list
      Strata: string option
      /// The column in each of whose levels the effect is estimated too.
      Subgroup: string option
      /// The treated arm's value, needed unless the coding is plain.
      Treated: string option
      Control: string option
      /// The value of a two-valued outcome that counts as 1.
      Event: string option
      /// The column of how many trials a row's events are out of.
      Trials: string option
      /// The column of a row's person-time.
      Exposure: string option
      /// Further codes for a missing value: "-99" in every column, or "age=98,99" in one.
      Missing: string list
      MissingCovariates: MissingCovariates
      Sheet: string option
      DecimalMark: DecimalMark
      Encoding: string option
      /// Files whose columns are added, in this order.
      Joins: JoinedFile list
      /// Conditions that a row must meet, such as "site=A,B".
      Where: string list
      /// In a long file, the column that tells people apart.
      Person: string option
      /// In a long file, the column that tells visits apart.
      Time: string option
      /// The time whose row gives the outcome.
      At: string option
      /// The time whose row gives the covariates, and the outcome's earlier value.
      Baseline: string option }

[<RequireQualifiedAccess>]
module TrialColumns =
    /// The three columns that every trial has, with everything else at its default.
    let create (cluster: string) (treatment: string) (outcome: string) : TrialColumns =
        let core = Crt.IO.TrialColumns(cluster, treatment, outcome)

        { Cluster = cluster
          Treatment = treatment
          Outcome = outcome
          Covariates = []
          Categorical = []
          Strata = None
          Subgroup = None
          Treated = None
          Control = None
          Event = None
          Trials = None
          Exposure = None
          Missing = []
          MissingCovariates = core.MissingCovariates
          Sheet = None
          DecimalMark = core.DecimalMark
          Encoding = None
          Joins = []
          Where = []
          Person = None
          Time = None
          At = None
          Baseline = None }

    let internal toCore (columns: TrialColumns) =
        Crt.IO.TrialColumns(
            columns.Cluster,
            columns.Treatment,
            columns.Outcome,
            Covariates = toArray columns.Covariates,
            Categorical = toArray columns.Categorical,
            Strata = toText columns.Strata,
            Subgroup = toText columns.Subgroup,
            Treated = toText columns.Treated,
            Control = toText columns.Control,
            Event = toText columns.Event,
            Trials = toText columns.Trials,
            Exposure = toText columns.Exposure,
            Missing = toArray columns.Missing,
            MissingCovariates = columns.MissingCovariates,
            Sheet = toText columns.Sheet,
            DecimalMark = columns.DecimalMark,
            Encoding = toText columns.Encoding,
            Joins = toArray columns.Joins,
            Where = toArray columns.Where,
            Person = toText columns.Person,
            Time = toText columns.Time,
            At = toText columns.At,
            Baseline = toText columns.Baseline
        )

/// The numbers that a trialist has.
type TrialDesign =
    { /// In both arms together.
      Clusters: int
      ClusterSize: float
      Icc: float
      /// The difference in means, or in risks.
      Effect: float
      SizeCv: float
      Sd: float
      /// The control arm's risk, which makes the outcome binary.
      ControlRate: float option
      /// The control arm's mean count, which makes the outcome a count.
      ControlMean: float option
      /// A count's variance within a cluster, over its mean.
      Dispersion: float
      R2Individual: float
      R2Cluster: float
      Pi: float
      Dropout: float }

[<RequireQualifiedAccess>]
module TrialDesign =
    /// The four numbers that every design has, with everything else at its default.
    let create (clusters: int) (clusterSize: float) (icc: float) (effect: float) : TrialDesign =
        let core = Crt.TrialDesign(clusters, clusterSize, icc, effect)

        { Clusters = clusters
          ClusterSize = clusterSize
          Icc = icc
          Effect = effect
          SizeCv = core.SizeCv
          Sd = core.Sd
          ControlRate = None
          ControlMean = None
          Dispersion = core.Dispersion
          R2Individual = core.R2Individual
          R2Cluster = core.R2Cluster
          Pi = core.Pi
          Dropout = core.Dropout }

    let internal toCore (design: TrialDesign) =
        Crt.TrialDesign(
            design.Clusters,
            design.ClusterSize,
            design.Icc,
            design.Effect,
            SizeCv = design.SizeCv,
            Sd = design.Sd,
            ControlRate = defaultArg design.ControlRate 0.0,
            ControlMean = defaultArg design.ControlMean 0.0,
            Dispersion = design.Dispersion,
            R2Individual = design.R2Individual,
            R2Cluster = design.R2Cluster,
            Pi = design.Pi,
            Dropout = design.Dropout
        )

/// A scenario as written. Expressions are text in the scenario language, and variables are names with expressions.
type ScenarioDefinition =
    { Name: string
      Description: string option
      Clusters: int
      Size: string
      Population: string option
      Outcome: string
      /// 1 for an individual whose outcome is seen, and 0 if it is missing; None if all are seen.
      Observed: string option
      /// None to have the true effect computed.
      Effect: string option
      Parameters: (string * float) list
      Scheme: AssignmentScheme
      Pi: string
      Strata: string option
      ClusterVariables: (string * string) list
      IndividualVariables: (string * string) list
      Covariates: string list
      Estimators: Estimator list
      AssumedPi: string option
      AnalysisStrata: string option }

[<RequireQualifiedAccess>]
module ScenarioDefinition =
    let internal ofCore (core: Crt.ScenarioDefinition) : ScenarioDefinition =
        let given (text: string) = if text = "" then None else Some text
        let pair (variable: Crt.Variable) = variable.Name, variable.Expression

        { Name = core.Name
          Description = given core.Description
          Clusters = core.Clusters
          Size = core.Size
          Population = given core.Population
          Outcome = core.Outcome
          Observed = given core.Observed
          Effect = given core.Effect
          Parameters = [ for parameter in core.Parameters -> parameter.Name, parameter.Value ]
          Scheme = core.Scheme
          Pi = core.Pi
          Strata = given core.Strata
          ClusterVariables = mapAll pair core.ClusterVariables
          IndividualVariables = mapAll pair core.IndividualVariables
          Covariates = List.ofSeq core.Covariates
          Estimators = List.ofSeq core.Estimators
          AssumedPi = given core.AssumedPi
          AnalysisStrata = given core.AnalysisStrata }

    /// The clusters, the expression for their size and the outcome's name, with everything else at its default.
    let create (clusters: int) (size: string) (outcome: string) : ScenarioDefinition =
        ofCore (Crt.ScenarioDefinition(clusters, size, outcome))

    let internal toCore (definition: ScenarioDefinition) =
        Crt.ScenarioDefinition(
            definition.Clusters,
            definition.Size,
            definition.Outcome,
            Name = definition.Name,
            Description = toText definition.Description,
            Population = toText definition.Population,
            Observed = toText definition.Observed,
            Effect = toText definition.Effect,
            Parameters = toArray (List.map Crt.Parameter definition.Parameters),
            Scheme = definition.Scheme,
            Pi = definition.Pi,
            Strata = toText definition.Strata,
            ClusterVariables = toArray (List.map Crt.Variable definition.ClusterVariables),
            IndividualVariables = toArray (List.map Crt.Variable definition.IndividualVariables),
            Covariates = toArray definition.Covariates,
            Estimators = toArray definition.Estimators,
            AssumedPi = toText definition.AssumedPi,
            AnalysisStrata = toText definition.AnalysisStrata
        )
