/// The core's own API from F#, without Crt.FSharp: lists in, pipelines through, pattern matches out.
module Usage

open Crt
open Crt.IO
open Xunit

let private clusters = [ "a"; "a"; "b"; "b"; "c"; "c"; "d"; "d" ]
let private treated = [ for cluster in clusters -> cluster >= "c" ]
let private outcome = [ 1.0; 3.0; 3.0; 5.0; 6.0; 8.0; 9.0; 13.0 ]

let private analyze (options: AnalysisOptions) data = data |> Trial.Create |> _.Bind(_.Analyze(options)) |> _.Match(Ok, Error)

[<Fact>]
let ``a trial from lists pipes through an analysis`` () =
    match TrialData.Of(clusters, treated, outcome) |> analyze (AnalysisOptions(Variance = Variance.Model).WithEstimators [ Estimator.ClusterUnadjusted ]) with
    | Ok analysis ->
        // The clusters' means are 2 and 4 against 7 and 11.
        Assert.Equal(6.0, analysis.Estimates[0].Value, 1e-12)
        Assert.Equal(sqrt 5.0, analysis.Estimates[0].StandardError, 1e-12)
    | Error problem -> failwith problem.Message

[<Fact>]
let ``bad data is a case to match on`` () =
    match TrialData.Of(clusters, List.map (fun _ -> true) treated, outcome) |> Trial.Create with
    | :? Refusal<Trial> as refusal -> Assert.Equal(Cause.OneArm, refusal.Problem.Cause)
    | other -> failwith $"{other}"

[<Fact>]
let ``what may not apply becomes an option`` () =
    let options = AnalysisOptions.Default.WithEstimators([ Estimator.MixedUnadjusted; Estimator.IndividualUnadjusted ]).WithPi 0.5

    let iccs =
        TrialData.Of(clusters, treated, outcome)
        |> analyze options
        |> Result.map (fun analysis -> [ for estimate in analysis.Estimates -> estimate.Components.Match(Some, fun () -> None) |> Option.map (fun fit -> round (1000.0 * fit.Icc)) ])

    // sigma² = 14 / 4, and tau² = 10 / 4 - sigma² / 2.
    Assert.Equal(Ok [ Some 176.0; None ], iccs)

[<Fact>]
let ``a scenario is built and swept`` () =
    let scenario =
        ScenarioDefinition(20, "10", "y", Effect = "effect", Scheme = AssignmentScheme.Complete)
            .WithParameter("effect", 0.0)
            .WithIndividualVariable("y", "effect * A + normal(0, 1)")
        |> Scenario.Create

    let powers =
        [ 0.0; 0.3; 1.0 ]
        |> List.map (fun effect -> scenario.Bind(_.WithEffect(effect)).Bind(_.Simulate(SimulationOptions(Replicates = 1000))).OrThrow())
        |> List.map _.Results[0].Power.Value.Value

    match powers with
    | [ none; some; large ] -> Assert.True(none < 0.08 && some > 0.4 && some < 0.6 && large > 0.99, $"%A{powers}")
    | _ -> failwith "one power for each effect"

[<Fact>]
let ``a list of trials is a batch`` () =
    let scenario = ScenarioFile.Load("study1-1").OrThrow()
    let trials = [ for replicate in 1..5 -> scenario.Generate(1, replicate).Bind(fun drawn -> Trial.Create drawn.Data).OrThrow() ]

    for trial, together in Seq.zip trials (Trial.AnalyzeEach(trials, AnalysisOptions.Default)) do
        Assert.Equal(trial.Analyze(AnalysisOptions.Default).OrThrow().Estimates[0].Value, together.OrThrow().Estimates[0].Value, 1e-9)

[<Fact>]
let ``a design is solved for`` () =
    let solutions = TrialDesign(20, 20.0, 0.05, 0.3, SizeCv = 0.4).ToScenario().Bind(_.Solve(Unknown.Clusters, 0.8, SimulationOptions(Replicates = 2000))).OrThrow()
    Assert.InRange(solutions[0].Value, 36.0, 42.0)
