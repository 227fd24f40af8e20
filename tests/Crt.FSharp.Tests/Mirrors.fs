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

[<Fact>]
let ``each record has every property of the core's type, but for a result's options`` () =
    let records = typeof<AnalysisOptions>.Assembly.GetExportedTypes() |> Array.filter FSharpType.IsRecord
    Assert.Contains(typeof<Estimate>, records)

    for record in records do
        let expected =
            [ for property in (coreOf record).GetProperties() do
                  if not property.GetMethod.IsStatic && property.Name <> "Options" then $"{record.Name}.{property.Name}" ]

        let actual = [ for field in FSharpType.GetRecordFields record -> $"{record.Name}.{field.Name}" ]
        Assert.Equal<string list>(List.sort expected, List.sort actual)

/// Some other value of a field's type.
let rec private another (kind: Type) (value: obj) : obj =
    match value with
    | _ when kind = typeof<string> -> "other"
    | _ when kind = typeof<Backend> -> Backend.Scalar
    | _ when kind = typeof<CustomEstimator> -> CustomEstimator.create "other" (fun _ -> CustomFit())
    | _ when kind = typeof<JoinedFile> -> JoinedFile("other", "id")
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
