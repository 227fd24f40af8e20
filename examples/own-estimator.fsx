// Tests a home-made estimator, the difference in the arms' medians, with the generators of Crt.FsCheck.
// Run it with: dotnet build examples/csharp && dotnet fsi examples/own-estimator.fsx
// In your own script, #r "nuget: Crt.FsCheck" takes the place of the lines that start with #.
#nowarn "211"
#I "csharp/bin/Release/net10.0"
#I "csharp/bin/Debug/net10.0"
#r "FsCheck.dll"
#r "Crt.Kernels.dll"
#r "Crt.Core.dll"
#r "Crt.FsCheck.dll"

open Crt
open Crt.Testing
open FsCheck
open FsCheck.FSharp

let differenceInMedians (data: TrialData) : float =
    let median (arm: bool) : float =
        let sorted = Seq.zip data.Treated data.Outcome |> Seq.filter (fst >> (=) arm) |> Seq.map snd |> Seq.sort |> Seq.toArray
        (sorted[(sorted.Length - 1) / 2] + sorted[sorted.Length / 2]) / 2.0

    median true - median false

let ``adding to the treated outcomes adds to the estimate`` (trial: SmallTrial) : bool =
    let data = trial.Data
    let shifted = TrialData.Of(data.Clusters, data.Treated, Seq.map2 (fun y treated -> if treated then y + 2.0 else y) data.Outcome data.Treated)
    abs (differenceInMedians shifted - differenceInMedians data - 2.0) < 1e-9

Check.One(Config.QuickThrowOnFailure.WithReplay(1UL, 3UL), Prop.forAll (Arbitraries.Trials()) ``adding to the treated outcomes adds to the estimate``)
