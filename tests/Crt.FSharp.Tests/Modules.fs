/// Crt.FSharp as a script uses it, with nothing else opened.
module Modules

open Crt.FSharp
open Xunit

/// The clusters' means are 2 and 4 against 7 and 11.
let private data =
    TrialData.ofRows
        [ for cluster, outcomes in [ "a", [ 1.; 3. ]; "b", [ 3.; 5. ]; "c", [ 6.; 8. ]; "d", [ 9.; 13. ] ] do
              for outcome in outcomes -> cluster, cluster >= "c", outcome ]

let private analyze options = Trial.create >> Result.bind (Trial.analyze options)

let private pooled =
    { AnalysisOptions.defaults with
        Estimators = [ Estimator.ClusterUnadjusted ]
        Variance = Variance.Model }

let private few = { SimulationOptions.defaults with Replicates = 400; Analysis = pooled }

/// The two-sample t test on cluster means, for equal arms.
let private tTest (trial: Trial) =
    let means arm = [ for cluster, ys in Trial.outcomesByCluster trial do if cluster.Treated = arm then Array.average ys ]
    let squares (values: float list) = values |> List.sumBy (fun value -> (value - List.average values) ** 2.0)
    let m = float trial.Clusters.Length
    let variance = (squares (means true) + squares (means false)) / (m - 2.0) * 4.0 / m
    CustomFit(List.average (means true) - List.average (means false), sqrt variance, m - 2.0)

let private draw (design: DesignPoint) seed replicate =
    let random = Scenario.randomFor seed replicate

    TrialData.ofRows
        [ for cluster in 1 .. design.Clusters do
              for _ in 1 .. int design.ClusterSize -> string cluster, cluster % 2 = 0, design.Effect * float (1 - cluster % 2) + random.NextDouble() ]

[<Fact>]
let ``options are copied and updated, and results are records with options`` () =
    let options = { pooled with Estimators = [ Estimator.ClusterUnadjusted; Estimator.MixedUnadjusted ] }
    let analysis = data |> analyze options |> Result.orRaise

    match analysis.Estimates with
    | [ { Components = None } as means; { Components = Some mixed } ] ->
        Assert.Equal(6.0, means.Value, 1e-12)
        Assert.Equal(sqrt 5.0, means.StandardError, 1e-12)
        Assert.Equal(3.5, mixed.Sigma2, 1e-6)
    | other -> failwith $"%A{other}"

    Assert.True((Ok analysis = analyze options data))
    Assert.Matches(@"cluster-unadjusted +6 +2\.236 +-3\.621 to 15\.62 +0\.12\n", Print.analysis analysis)

[<Fact>]
let ``problems are patterns`` () =
    let kind =
        function
        | Ok _ -> "ok"
        | Error(Problem(Cause.OneArm, _)) -> "one arm"
        | Error(BadRequest _) -> "request"
        | Error(BadFile _) -> "file"
        | Error(BadData _) -> "data"
        | Error(TooLarge _) -> "large"
        | Error(CannotFit _) -> "fit"
        | Error(CodeThrew _) -> "threw"

    let kinds =
        [ TrialData.create [ "a"; "b" ] [ true; true ] [ 1.; 2. ] |> Trial.create |> Result.map ignore
          data |> analyze { pooled with Level = 95.0 } |> Result.map ignore
          "no such file.csv" |> Trial.read (TrialColumns.create "a" "b" "c") |> Result.map ignore
          data |> TrialData.withCovariate "x" [ 1.0 ] |> Trial.create |> Result.map ignore
          Scenario.load "study1-1" |> Result.bind (Scenario.withClusters 2_000_000) |> Result.map ignore
          TrialData.create [ "a"; "b" ] [ true; false ] [ 1.; 2. ] |> analyze pooled |> Result.map ignore
          Scenario.ofGenerator "broken" 0.0 (fun _ _ -> failwith "oops") |> Result.map ignore ]
        |> List.map kind

    Assert.Equal<string list>([ "one arm"; "request"; "file"; "data"; "large"; "fit"; "threw" ], kinds)

[<Fact>]
let ``a custom estimator is scored beside a built-in one on a generator's trials`` () =
    let options = { few with CustomEstimators = [ CustomEstimator.create "t-test" tTest ] }
    let scenario = Scenario.ofDesignGenerator "uniform" (DesignPoint(10, 5.0, 0.2)) draw |> Result.orRaise

    match scenario |> Scenario.power options |> Result.orRaise with
    | [ builtIn; custom ] ->
        Assert.Equal((Some Estimator.ClusterUnadjusted, None, "t-test"), (builtIn.Estimator, custom.Estimator, custom.Name))
        Assert.Equal((builtIn.Power, builtIn.TypeOneError), (custom.Power, custom.TypeOneError))
        Assert.InRange(custom.TypeOneError.Value.Value, 0.02, 0.09)
    | other -> failwith $"%A{other}"

    let simulation = scenario |> Scenario.simulateAsync ignore options |> Async.RunSynchronously
    Assert.True((simulation = Scenario.simulate options scenario))

[<Fact>]
let ``a definition is a record, and makes the scenario that it describes`` () =
    let definition =
        { ScenarioDefinition.create 20 "10" "y" with
            Parameters = [ "effect", 0.5 ]
            Effect = Some "effect"
            Scheme = AssignmentScheme.Complete
            IndividualVariables = [ "y", "effect * A + normal(0, 1)" ] }

    let scenario = Scenario.create definition |> Result.orRaise
    Assert.Equal(definition, Scenario.definition scenario)
    let first = scenario |> Scenario.replicates few |> Result.orRaise |> Seq.head |> _.Result |> Result.orRaise
    let alone = scenario |> Scenario.generate 1L 1 |> Result.bind (analyze pooled) |> Result.orRaise
    Assert.Equal(alone.Estimates.Head.Value, first.Estimate, 1e-9)

[<Fact>]
let ``a design is solved for`` () =
    let solutions =
        { TrialDesign.create 20 20.0 0.05 0.3 with SizeCv = 0.4 }
        |> Scenario.ofDesign
        |> Result.bind (Scenario.solve Unknown.Clusters 0.8 { SimulationOptions.defaults with Replicates = 2000 })
        |> Result.orRaise

    Assert.InRange(solutions.Head.Value, 36.0, 42.0)
    Assert.Matches($"mixed-unadjusted +{solutions.Head.Value} +{solutions.Head.Recommended.Value.Value} +8", Print.solutions solutions)

[<Fact>]
let ``a constrained randomization keeps the allocations that balance`` () =
    // Of the six ways to treat two, only a with d and b with c have equal totals.
    let found =
        ClusterData.create [ "a"; "b"; "c"; "d" ]
        |> ClusterData.withCovariate "x" [ 1.; 2.; 3.; 4. ]
        |> ClusterData.randomize { RandomizationOptions.create 7L with Keep = Some 0.3 }
        |> Result.orRaise

    Assert.Contains(String.concat "" [ for cluster in found.Assignment do if cluster.Treated then cluster.Id ], [ "ad"; "bc" ])
    Assert.StartsWith("One of 2 allocations kept, out of 6", Print.randomization found)

[<Fact>]
let ``a subgroup's effects are a list, and are printed`` () =
    let analysis =
        data
        |> TrialData.withSubgroup "place" [ for row in 0..7 -> if row % 2 = 0 then "first" else "second" ]
        |> analyze { AnalysisOptions.defaults with Estimators = [ Estimator.IndividualAncova1 ] }
        |> Result.orRaise

    let effects = [ for effect in analysis.Estimates.Head.Subgroups.Value.Effects -> effect.Level, System.Math.Round(effect.Value, 9) ]
    Assert.Equal<(string * float) list>([ "first", 5.5; "second", 6.5 ], effects)
    Assert.Matches(@"\nsecond +6\.5 ", Print.analysis analysis)

[<Fact>]
let ``results are written as JSON, with refusals and infinity`` () =
    let design = TrialDesign.create 12 5.0 0.05 0.3
    let scenario = Scenario.ofDesign design |> Result.orRaise
    let trial = (scenario.Generate(1L, 1).Bind(fun drawn -> Crt.Trial.Create drawn.Data)).OrThrow()
    let analysis = Trial.analyze { AnalysisOptions.defaults with Interval = IntervalKind.Normal } trial |> Result.orRaise
    let json (value: 'T) = System.Text.Json.JsonSerializer.Serialize<'T> value
    Assert.Contains("\"DegreesOfFreedom\":\"Infinity\"", json analysis)
    Assert.Contains("\"IsSuccess\":true", json analysis)

    let replicate = Scenario.replicates SimulationOptions.defaults scenario |> Result.orRaise |> Seq.head
    Assert.Contains("\"RobustSe\":", json replicate)
    Assert.Contains("no arm", json { replicate with Result = Error(Crt.Problem(Cause.OneArm, "no arm")) })

[<Fact>]
let ``a control rate of 0 is not taken for none`` () =
    Assert.True({ TrialDesign.create 12 5.0 0.05 0.3 with ControlRate = Some 0.0 } |> Scenario.ofDesign |> Result.isError)
