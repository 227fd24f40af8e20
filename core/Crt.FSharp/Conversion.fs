/// Between the core's wrappers and F#'s own.
module internal Crt.FSharp.Conversion

open System.Collections.Immutable

let toResult (result: Crt.Result<'T>) : Result<'T, Problem> = result.Match(Ok, Error)

let toOption (maybe: Crt.Maybe<'T>) : 'T option = if maybe.HasValue then Some maybe.Value else None

let toMaybe (value: 'T option) : Crt.Maybe<'T> =
    match value with
    | Some found -> Crt.Maybe found
    | None -> Unchecked.defaultof<_>

let toArray (items: 'T seq) : ImmutableArray<'T> = items.ToImmutableArray()

/// The core's text options are empty where not given.
let toText (text: string option) : string = defaultArg text ""

let mapAll (convert: 'T -> 'U) (items: ImmutableArray<'T>) : 'U list = [ for item in items -> convert item ]

/// None for the estimator of a custom estimator's result.
let builtIn (estimator: Estimator) : Estimator option = if System.Enum.IsDefined estimator then Some estimator else None
