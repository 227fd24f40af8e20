// Allocating clusters to arms. Each field is the core's property of the same name.
namespace Crt.FSharp

open Conversion

type AssignedCluster = Crt.AssignedCluster
type ClusterData = Crt.ClusterData
type ClusterPair = Crt.ClusterPair
type ColumnBalance = Crt.ColumnBalance

/// Which columns of a file describe the clusters to randomize, and how to read them.
type ClusterColumns =
    { Cluster: string
      Balance: string list
      /// The balance columns whose numbers are codes for categories.
      Categorical: string list
      Strata: string option
      /// Conditions that a row must meet, such as "wave=2".
      Where: string list
      Missing: string list
      Sheet: string option
      DecimalMark: DecimalMark
      Encoding: string option }

[<RequireQualifiedAccess>]
module ClusterColumns =
    /// The column of ids, with everything else at its default.
    let create (cluster: string) : ClusterColumns =
        { Cluster = cluster
          Balance = []
          Categorical = []
          Strata = None
          Where = []
          Missing = []
          Sheet = None
          DecimalMark = Crt.IO.ClusterColumns(cluster).DecimalMark
          Encoding = None }

    let internal toCore (columns: ClusterColumns) =
        Crt.IO.ClusterColumns(
            columns.Cluster,
            Balance = toArray columns.Balance,
            Categorical = toArray columns.Categorical,
            Strata = toText columns.Strata,
            Where = toArray columns.Where,
            Missing = toArray columns.Missing,
            Sheet = toText columns.Sheet,
            DecimalMark = columns.DecimalMark,
            Encoding = toText columns.Encoding
        )

/// How to randomize.
type RandomizationOptions =
    { Seed: int64
      /// The share of the clusters to treat.
      Pi: float
      /// The share of the candidates to keep; None for 0.1.
      Keep: float option
      /// The most allocations to score; None for all where that is feasible, or else 100,000.
      Candidates: int option }

[<RequireQualifiedAccess>]
module RandomizationOptions =
    /// A seed, with the defaults of `crt randomize`.
    let create (seed: int64) : RandomizationOptions =
        { Seed = seed
          Pi = Crt.RandomizationOptions(seed).Pi
          Keep = None
          Candidates = None }

    let internal toCore (options: RandomizationOptions) =
        Crt.RandomizationOptions(
            options.Seed,
            Pi = options.Pi,
            Keep = toMaybe options.Keep,
            Candidates = toMaybe options.Candidates
        )

/// The balance scores of all the candidates.
type ScoreDistribution =
    { Lowest: float
      Mean: float
      Highest: float
      /// The counts in bins of equal width, from the lowest score to the highest.
      Histogram: int64 list }

    static member internal Of(core: Crt.ScoreDistribution) =
        { Lowest = core.Lowest
          Mean = core.Mean
          Highest = core.Highest
          Histogram = List.ofSeq core.Histogram }

/// An allocation, the space that it was drawn from, and the balance that it reached.
type Randomization =
    { Assignment: AssignedCluster list
      Space: AllocationSpace
      Score: float option
      Scores: ScoreDistribution option
      Balance: ColumnBalance list
      /// The least and the most often that a pair of clusters shares an arm.
      Together: Interval option
      /// The pairs that are nearly always or never together.
      LinkedPairs: ClusterPair list
      Notes: string list
      NoteDetails: Note list }

    static member internal Of(core: Crt.Randomization) =
        { Assignment = List.ofSeq core.Assignment
          Space = core.Space
          Score = toOption core.Score
          Scores = toOption core.Scores |> Option.map ScoreDistribution.Of
          Balance = List.ofSeq core.Balance
          Together = toOption core.Together
          LinkedPairs = List.ofSeq core.LinkedPairs
          Notes = List.ofSeq core.Notes
          NoteDetails = List.ofSeq core.NoteDetails }

/// Clusters that are yet to be randomized.
[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module ClusterData =
    let create (clusters: string seq) : ClusterData = Crt.ClusterData.Of clusters

    /// Reads delimited text, Excel or Stata, with one row for each cluster.
    let read (columns: ClusterColumns) (path: string) : Result<ClusterData, Problem> =
        Crt.IO.ClusterFile.Read(path, ClusterColumns.toCore columns) |> toResult

    /// Adds a number to balance.
    let withCovariate (name: string) (values: float seq) (data: ClusterData) : ClusterData =
        data.WithCovariate(name, values)

    /// Adds a category to balance.
    let withCategories (name: string) (values: string seq) (data: ClusterData) : ClusterData =
        data.WithCategories(name, values)

    let withStrata (strata: string seq) (data: ClusterData) : ClusterData = data.WithStrata strata

    /// Allocates the clusters to two arms.
    let randomize (options: RandomizationOptions) (data: ClusterData) : Result<Randomization, Problem> =
        data.Randomize(RandomizationOptions.toCore options) |> toResult |> Result.map Randomization.Of

/// The stored form of a space, which `crt randomize --save-space` writes too.
[<RequireQualifiedAccess>]
module SpaceFile =
    let read (path: string) : Result<AllocationSpace, Problem> = Crt.IO.SpaceFile.Read path |> toResult

    let write (path: string) (space: AllocationSpace) : Result<unit, Problem> =
        Crt.IO.SpaceFile.Write(path, space) |> toResult |> Result.map ignore
