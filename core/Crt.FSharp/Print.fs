/// Results as short tables. F# Interactive uses these once it has referenced the package.
[<RequireQualifiedAccess>]
module Crt.FSharp.Print

open System

/// Control characters from a file's names would act on a terminal.
let private plain (text: string) = text |> String.map (fun letter -> if Char.IsControl letter then ' ' else letter)

/// The first column is set to the left, and one with no entries is left out.
let private table (columns: (string * ('Row -> string)) list) (rows: 'Row list) : string list =
    let set place (heading: string, cells: string list) =
        let width = heading :: cells |> List.map String.length |> List.max
        [ for text in heading :: cells -> if place = 0 then text.PadRight width else text.PadLeft width ]

    [ for heading, cell in columns -> heading, List.map cell rows ]
    |> List.filter (snd >> List.exists ((<>) ""))
    |> List.mapi set
    |> List.transpose
    |> List.map (fun cells -> (String.concat "  " cells).TrimEnd())

let private notes (all: Note list) =
    [ for note in all -> (if note.Severity = NoteSeverity.Warning then "Warning: " else "Note: ") + note.Text ]

let private lines (texts: string list) = texts |> List.map plain |> String.concat "\n"

let private number (value: float) = $"%.4g{value}"

let private percent (value: float) = $"%.1f{100.0 * value}%%"

let private range (interval: Interval) = $"{number interval.Low} to {number interval.High}"

let private optional (show: 'T -> string) (value: 'T option) = value |> Option.map show |> Option.defaultValue ""

let private measure (show: float -> string) =
    optional (fun (found: Measure) -> $"{show found.Value} ({show found.Mcse})")

let private rate = optional (fun (found: Rate) -> $"{percent found.Value} ({percent found.Mcse})")

let private failures (results: Performance list) =
    [ for result in results do
          for failure in result.Failures -> $"{result.Name} failed in {failure.Count}: {failure.Problem.Message}" ]

let private powerColumns (read: 'Row -> PowerEstimate) : (string * ('Row -> string)) list =
    [ "Power", (fun row -> rate (read row).Power)
      "Type I error", (fun row -> rate (read row).TypeOneError)
      "Test", (fun row -> (read row).Calibration |> Option.filter ((<>) Calibration.Nominal) |> optional Names.ofEnum)
      "With cr2", (fun row -> (read row).Recommended |> Option.bind _.Power |> rate)
      "Formula", (fun row -> optional percent (read row).FormulaPower)
      "Clusters needed", (fun row -> optional range (read row).ClustersRange) ]

let private subgroups (estimate: Estimate) : string list =
    let columns: (string * (SubgroupEffect -> string)) list =
        [ $"{Names.ofEnum estimate.Estimator}, in", _.Level
          "Estimate", (fun row -> number row.Value)
          "SE", (fun row -> number row.StandardError)
          "Interval", (fun row -> range row.Interval) ]

    [ for found in Option.toList estimate.Subgroups do
          yield! table columns found.Effects
          for p in Option.toList found.InteractionP -> $"Interaction p = %.2g{p}" ]

let problem (problem: Problem) : string = plain $"{problem.Cause}: {problem.Message}"

let trial (trial: Trial) : string = plain (string trial)

let scenario (scenario: Scenario) : string = plain (string scenario)

let analysis (analysis: Analysis) : string =
    let columns: (string * (Estimate -> string)) list =
        [ "Estimator", (fun row -> Names.ofEnum row.Estimator)
          "Estimate", (fun row -> number row.Value)
          "SE", (fun row -> number row.StandardError)
          "Interval", (fun row -> range row.Interval)
          "p", (fun row -> $"%.2g{row.PValue}")
          "Recommended", (fun row -> row.Recommended |> optional (_.Interval >> range))
          "Permutation p", (fun row -> row.Permutation |> optional (_.PValue >> number))
          "ICC", (fun row -> row.Components |> optional (_.Icc >> number)) ]

    lines
        [ yield string analysis.Trial
          yield! table columns analysis.Estimates
          for estimate in analysis.Estimates do
              yield! subgroups estimate
          yield! notes analysis.NoteDetails ]

/// Monte Carlo standard errors are in brackets.
let simulation (simulation: Simulation) : string =
    let columns: (string * (Performance -> string)) list =
        [ "Estimator", _.Name
          "Bias", (fun row -> measure (sprintf "%.2g") row.Bias)
          "Empirical SE", (fun row -> row.EmpiricalSe |> optional (_.Value >> number))
          "Mean SE", (fun row -> row.MeanRobustSe |> optional (_.Value >> number))
          "Coverage", (fun row -> measure percent row.RobustCoverage)
          "Power", (fun row -> measure percent row.Power)
          "Efficiency", (fun row -> measure (sprintf "%.2f") row.RelativeEfficiency) ]

    lines
        [ yield $"{simulation.Scenario}, true effect {number simulation.Effect.Value}"
          yield! table columns simulation.Results
          yield! failures simulation.Results ]

let power (estimates: PowerEstimate list) : string =
    let name (row: PowerEstimate) = row.Name
    lines (table (("Estimator", name) :: powerColumns id) estimates @ failures (List.map _.Performance estimates))

let solutions (solutions: Solution list) : string =
    let name (row: Solution) = row.Power.Name
    let value (row: Solution) = if row.Reached then $"%g{row.Value}" else $"not reached at %g{row.Value}"
    let recommended (row: Solution) = optional value row.Recommended
    let columns = [ "Estimator", name; "Value", value; "Value with cr2", recommended ]
    lines (table (columns @ powerColumns (fun (row: Solution) -> row.Power)) solutions)

let comparison (comparison: Comparison) : string =
    let columns: (string * (RankedEstimator -> string)) list =
        [ "Estimator", (fun row -> Names.ofEnum row.Limit.Estimator)
          "m x variance", (fun row -> number row.Limit.Variance)
          "Efficiency", (fun row -> measure (sprintf "%.3f") (Some row.Efficiency)) ]

    lines [ yield! table columns comparison.Ranking; yield! notes comparison.NoteDetails ]

let randomization (randomization: Randomization) : string =
    let columns: (string * (AssignedCluster -> string)) list =
        [ "Cluster", _.Id; "Stratum", _.Stratum; "Arm", (fun row -> if row.Treated then "treated" else "control") ]

    lines
        [ yield $"One of %g{randomization.Space.Kept} allocations kept, out of %g{randomization.Space.Allocations}"
          yield! table columns randomization.Assignment
          yield! notes randomization.NoteDetails ]
