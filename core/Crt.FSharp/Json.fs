// System.Text.Json knows F#'s records, lists and options, but not its Result.
namespace Crt.FSharp.Json

open System
open System.ComponentModel
open System.Text.Json
open System.Text.Json.Serialization
open Crt.FSharp

module private Core =
    let result (result: Result<'T, Problem>) : Crt.Result<'T> =
        match result with
        | Ok value -> Crt.Success<'T> value
        | Error problem -> Crt.Refusal<'T> problem

/// Writes a result as the core writes its own.
[<EditorBrowsable(EditorBrowsableState.Never)>]
type ResultJson<'T>() =
    inherit JsonConverter<Result<'T, Problem>>()

    override _.Read(_, _, _) = raise (NotSupportedException "Results are written as JSON, and not read back.")

    override _.Write(writer, value, options) = JsonSerializer.Serialize(writer, Core.result value, options)

/// Writes each estimator with its result.
[<EditorBrowsable(EditorBrowsableState.Never)>]
type ResultsJson<'T>() =
    inherit JsonConverter<(Estimator * Result<'T, Problem>) list>()

    override _.Read(_, _, _) = raise (NotSupportedException "Results are written as JSON, and not read back.")

    override _.Write(writer, value, options) =
        writer.WriteStartArray()

        for estimator, result in value do
            writer.WriteStartObject()
            writer.WritePropertyName "Estimator"
            JsonSerializer.Serialize(writer, estimator, options)
            writer.WritePropertyName "Result"
            JsonSerializer.Serialize(writer, Core.result result, options)
            writer.WriteEndObject()

        writer.WriteEndArray()
