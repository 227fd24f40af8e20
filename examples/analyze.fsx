// Builds a trial from lists, analyzes it, and sweeps a scenario.
// Run it with: dotnet build cli && dotnet fsi examples/analyze.fsx
// In your own script, #r "nuget: Crt.IO" takes the place of the lines that start with #.
#nowarn "211"
#I "../cli/bin/Release/net10.0"
#I "../cli/bin/Debug/net10.0"
#r "Crt.Kernels.dll"
#r "Crt.Core.dll"
#r "Crt.IO.dll"

open Crt
open Crt.IO

// A small, made-up trial.
let schools: string list = [ for id in "aaabbcccddeefff" -> string id ]
let treated: bool list = [ for school in schools -> school >= "d" ]
let baseline: float list = [ 48; 55; 41; 52; 60; 45; 50; 58; 47; 53; 62; 44; 49; 56; 51 ]
let score: float list = [ 50; 56; 44; 49; 57; 49; 55; 60; 55; 58; 63; 48; 56; 63; 57 ]

let options = AnalysisOptions(Variance = Variance.Cr2).WithEstimators [ Estimator.MixedAncova1; Estimator.TotalsAncova2 ]

let analysis =
    TrialData.Of(schools, treated, score).WithCovariate("baseline", baseline)
    |> Trial.Create
    |> _.Bind(_.Analyze(options))
    |> _.Match(Ok, Error)

match analysis with
| Error problem -> printfn $"No analysis: {problem.Message}"
| Ok analysis ->
    for entry in analysis.Results do
        match entry.Result.Match(Ok, Error) with
        | Ok estimate -> printfn $"{Names.Of entry.Estimator}: %.3f{estimate.Value} (SE %.3f{estimate.StandardError})"
        | Error problem when problem.Cause = Cause.TooFewClusters -> printfn $"{Names.Of entry.Estimator}: too few clusters"
        | Error problem -> printfn $"{problem.Message}"

// The steeper the slope that only treated individuals have, the more ANCOVA1 loses.
let simulation = SimulationOptions(Replicates = 2000)

for slope in [ 0.0; 2.0; 4.0 ] do
    ScenarioFile.Load "study1-1"
    |> _.Bind(_.WithParameter("slope", slope))
    |> _.Bind(_.Simulate(simulation))
    |> _.OrThrow().Results[1].RelativeEfficiency.Value
    |> fun efficiency -> printfn $"slope {slope}: efficiency %.2f{efficiency.Value} (Monte Carlo SE %.2f{efficiency.Mcse})"
