/// The F# records keep up with the core's types of the same names.
module Mirrors

open System
open Crt.FSharp
open Microsoft.FSharp.Reflection
open Xunit

let private coreOf (record: Type) =
    [ typeof<Crt.Trial>; typeof<Crt.IO.TrialColumns> ]
    |> Seq.collect _.Assembly.GetExportedTypes()
    |> Seq.find (fun core -> core.Name = record.Name)

/// The type that a field should have.
let rec private inFSharp (kind: Type) : string =
    match kind.Name with
    | "Maybe`1" -> $"{inFSharp kind.GenericTypeArguments[0]} option"
    | "ImmutableArray`1" -> $"{inFSharp kind.GenericTypeArguments[0]} list"
    | "Double" -> "float"
    | name -> name

[<Fact>]
let ``each record has every property of the core's type, but for a result's options`` () =
    let records = typeof<AnalysisOptions>.Assembly.GetExportedTypes() |> Array.filter FSharpType.IsRecord
    Assert.Contains(typeof<Estimate>, records)

    let faults =
        [ for record in records do
              let fields = FSharpType.GetRecordFields record |> Array.map _.Name

              let properties =
                  (coreOf record).GetProperties() |> Array.filter (fun each -> not each.GetMethod.IsStatic && each.Name <> "Options")

              for property in properties do
                  if not (Array.contains property.Name fields) then
                      $"Add to {record.Name}: {property.Name}: {inFSharp property.PropertyType}"

              for field in fields |> Array.except (properties |> Array.map _.Name) do
                  $"Remove from {record.Name}: {field}" ]

    Assert.True(faults.IsEmpty, String.concat "\n" faults + "\nThe compiler then shows where each is converted.")

/// Some other value of a field's type.
let rec private another (kind: Type) (value: obj) : obj =
    match value with
    | _ when kind = typeof<string> -> "other"
    | _ when kind = typeof<Backend> -> Backend.Scalar
    | _ when kind = typeof<CustomEstimator> -> CustomEstimator.create "other" (fun _ -> CustomFit())
    | _ when kind = typeof<JoinedFile> -> JoinedFile("other", "id")
    | _ when kind = typeof<AllocationSpace> ->
        ClusterData.create [ "a"; "b"; "c"; "d" ] |> ClusterData.randomize (RandomizationOptions.create 1L) |> Result.orRaise |> _.Space |> box
    | :? bool as flag -> not flag
    | :? AnalysisOptions as options -> { options with Reml = true }
    | _ when kind.IsEnum -> Enum.ToObject(kind, 1)
    | _ when kind.IsPrimitive -> Convert.ChangeType(7, kind)
    | _ when FSharpType.IsTuple kind -> FSharpValue.MakeTuple([| for part in kind.GenericTypeArguments -> another part null |], kind)
    | _ ->
        // Some x, or x :: the list.
        let case = FSharpType.GetUnionCases(kind)[1]
        FSharpValue.MakeUnion(case, [| another kind.GenericTypeArguments[0] null; value |][.. case.GetFields().Length - 1])

let private passesOn (defaults: 'Record) (toCore: 'Record -> 'Core) (expected: 'Core) =
    Assert.Equal<'Core>(expected, toCore defaults)
    let values = FSharpValue.GetRecordFields defaults

    for place, field in Array.indexed (FSharpType.GetRecordFields typeof<'Record>) do
        let changed = FSharpValue.MakeRecord(typeof<'Record>, Array.updateAt place (another field.PropertyType values[place]) values)
        let core = toCore (unbox changed)

        // Arrays compare by reference here, so they are compared as text.
        let text (property: Reflection.PropertyInfo) (owner: 'Core) = $"%A{property.GetValue owner}"
        let moved = [ for property in typeof<'Core>.GetProperties() do if text property core <> text property expected then property.Name ]
        Assert.Equal<string list>([ field.Name ], moved)

[<Fact>]
let ``the defaults are the core's, and each field reaches its own property`` () =
    passesOn AnalysisOptions.defaults AnalysisOptions.toCore Crt.AnalysisOptions.Default
    passesOn SimulationOptions.defaults SimulationOptions.toCore Crt.SimulationOptions.Default
    passesOn ComparisonOptions.defaults ComparisonOptions.toCore Crt.ComparisonOptions.Default
    passesOn (TrialColumns.create "a" "b" "c") TrialColumns.toCore (Crt.IO.TrialColumns("a", "b", "c"))
    passesOn (TrialDesign.create 1 2.0 3.0 4.0) TrialDesign.toCore (Crt.TrialDesign(1, 2.0, 3.0, 4.0))
    passesOn (ScenarioDefinition.create 1 "2" "y") ScenarioDefinition.toCore (Crt.ScenarioDefinition(1, "2", "y"))
    passesOn (RandomizationOptions.create 1L) RandomizationOptions.toCore (Crt.RandomizationOptions 1L)
    passesOn (ClusterColumns.create "a") ClusterColumns.toCore (Crt.IO.ClusterColumns "a")
