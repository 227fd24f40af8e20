namespace Crt.FSharp

open Conversion

/// A trial's columns, not yet checked. NaN marks a missing number, and the empty text a missing category.
[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module TrialData =
    /// From each row's cluster, arm and outcome, as three columns.
    let create (clusters: string seq) (treated: bool seq) (outcome: float seq) : TrialData =
        Crt.TrialData.Of(clusters, treated, outcome)

    /// From rows of cluster, arm and outcome. The sequence is read once, so it may draw random numbers.
    let ofRows (rows: (string * bool * float) seq) : TrialData = rows |> Array.ofSeq |> Array.unzip3 |||> create

    let withCovariate (name: string) (values: float seq) (data: TrialData) : TrialData =
        data.WithCovariate(name, values)

    let withCategories (name: string) (values: string seq) (data: TrialData) : TrialData =
        data.WithCategories(name, values)

    let withStrata (strata: string seq) (data: TrialData) : TrialData = data.WithStrata strata

    let withSubgroup (name: string) (levels: string seq) (data: TrialData) : TrialData = data.WithSubgroup(name, levels)

    let withTrials (trials: float seq) (data: TrialData) : TrialData = data.WithTrials trials

    let withExposure (exposure: float seq) (data: TrialData) : TrialData = data.WithExposure exposure

    let withMissingCovariates (policy: MissingCovariates) (data: TrialData) : TrialData =
        data.WithMissingCovariates policy

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Trial =
    /// Checks the data, drops rows without an outcome, and settles missing covariates.
    let create (data: TrialData) : Result<Trial, Problem> = Crt.Trial.Create data |> toResult

    /// Reads delimited text, Excel or Stata.
    let read (columns: TrialColumns) (path: string) : Result<Trial, Problem> =
        Crt.IO.TrialFile.Read(path, TrialColumns.toCore columns) |> toResult

    /// Reads a file once, and gives a trial for each of several outcomes.
    let readEach (columns: TrialColumns) (path: string) : Result<Trial list, Problem> =
        Crt.IO.TrialFile.ReadEach(path, TrialColumns.toCore columns) |> toResult |> Result.map List.ofSeq

    /// Reads a file once, and gives a trial for each of these arms against the columns' Control.
    let readArms (columns: TrialColumns) (arms: string seq) (path: string) : Result<Trial list, Problem> =
        Crt.IO.TrialFile.ReadArms(path, TrialColumns.toCore columns, arms) |> toResult |> Result.map List.ofSeq

    /// The analyzed rows.
    let toData (trial: Trial) : TrialData = trial.ToData()

    /// Each covariate in the two arms.
    let balance (trial: Trial) : CovariateBalance list = List.ofSeq (trial.Balance())

    /// Each cluster with its outcomes.
    let outcomesByCluster (trial: Trial) : (Crt.Cluster * float[]) list =
        let take start (cluster: Crt.Cluster) =
            (cluster, trial.Outcome.AsSpan(start, cluster.Size).ToArray()), start + cluster.Size

        trial.Clusters |> List.ofSeq |> List.mapFold take 0 |> fst

    /// It fails only if an option is wrong or no estimator can be computed.
    let analyze (options: AnalysisOptions) (trial: Trial) : Result<Analysis, Problem> =
        trial.Analyze(AnalysisOptions.toCore options) |> toResult |> Result.map Analysis.Of

    /// Many trials at once, several to a vector. One that cannot be fitted gets its own error.
    let analyzeEach (options: AnalysisOptions) (trials: Trial seq) : Result<Analysis, Problem> list =
        Crt.Trial.AnalyzeEach(trials, AnalysisOptions.toCore options) |> mapAll (toResult >> Result.map Analysis.Of)

[<RequireQualifiedAccess>]
module PValues =
    /// Holm's adjustment, in the order given.
    let holm (pValues: float seq) : Result<float list, Problem> =
        Crt.Holm.Adjust pValues |> toResult |> Result.map List.ofSeq

[<RequireQualifiedAccess>]
module Names =
    /// An estimator's or a variance's name on the command line, such as "mixed-ancova1".
    let ofEnum (value: System.Enum) : string = Crt.Names.Of value
