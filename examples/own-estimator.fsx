// Scores a home-made estimator, the difference in the arms' medians, and catches a flawed version with Crt.FsCheck.
// Run it with: dotnet build examples/csharp && dotnet fsi examples/own-estimator.fsx
// In your own script, #r "nuget: Crt.FsCheck" takes the place of the lines that start with #.
#nowarn "211"
#I "csharp/bin/Release/net10.0"
#I "csharp/bin/Debug/net10.0"
#r "FsCheck.dll"
#r "MathNet.Numerics.dll"
#r "Crt.Kernels.dll"
#r "Crt.Core.dll"
#r "Crt.FsCheck.dll"

open Crt
open Crt.Testing
open FsCheck
open MathNet.Numerics.Statistics

/// The difference between the arms' medians of cluster means, given a rule for its variance.
let medians (variance: float[] -> float[] -> float) (trial: Trial) : CustomFit =
    let data = trial.ToData()
    let clusters = Seq.zip (Seq.zip data.Clusters data.Treated) data.Outcome |> Seq.groupBy fst |> Seq.toArray
    let means arm = [| for (_, treated), rows in clusters do if treated = arm then Seq.averageBy snd rows |]
    let treated, control = means true, means false
    CustomFit(treated.Median() - control.Median(), sqrt (variance treated control), float (clusters.Length - 2))

/// The variance of a normal sample's median.
let ofMedian (means: float[]) : float = System.Math.PI / 2.0 * means.Variance() / float means.Length

let sound = medians (fun treated control -> ofMedian treated + ofMedian control)

/// This takes the treated arm to be like the control arm.
let flawed = medians (fun _ control -> 2.0 * ofMedian control)

// Where everything is normal it is unbiased, though less precise than the mixed model.
let options = SimulationOptions(Replicates = 1000).WithCustomEstimator("medians", sound)

for result in ScenarioRecipe().ToScenario(40).Simulate(options).OrThrow().Results do
    printfn $"{result.Name}: bias %.3f{result.Bias.Value.Value}, efficiency %.2f{result.RelativeEfficiency.Value.Value}"

Check.One("Sound", Config.QuickThrowOnFailure.WithReplay(1UL, 3UL), EstimatorProperties.Invariances sound)

// This fails, and is shrunk to a trial of a few rows, most of them 0.
Check.One("Flawed", Config.Quick.WithReplay(1UL, 3UL), EstimatorProperties.Invariances flawed)
