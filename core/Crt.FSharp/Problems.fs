namespace Crt.FSharp

/// Patterns for the error of a result. Each gives the problem's message.
[<AutoOpen>]
module Problems =
    /// A problem's cause and message: `Error (Problem (Cause.OneArm, message))`.
    let (|Problem|) (problem: Problem) : Cause * string = problem.Cause, problem.Message

    /// Every problem, by what has to change.
    let (|BadRequest|BadFile|BadData|TooLarge|CannotFit|CodeThrew|) (problem: Problem) =
        match problem.Cause with
        | Cause.InvalidOption | Cause.UnknownName | Cause.InvalidScenario
        | Cause.InvalidSize -> BadRequest problem.Message
        | Cause.InvalidFile | Cause.Ambiguous -> BadFile problem.Message
        | Cause.InvalidData | Cause.VariesWithinCluster | Cause.OneArm | Cause.ConstantOutcome
        | Cause.InvalidOutcome -> BadData problem.Message
        | Cause.LimitExceeded -> TooLarge problem.Message
        | Cause.EstimatorThrew | Cause.GeneratorThrew -> CodeThrew problem.Message
        | _ -> CannotFit problem.Message

/// Results whose error is a problem.
[<RequireQualifiedAccess>]
module Result =
    /// The value, for scripts to which a refusal would be a bug. It raises a ProblemException.
    let orRaise (result: Result<'T, Problem>) : 'T =
        match result with
        | Ok value -> value
        | Error problem -> (Crt.Refusal<'T> problem).OrThrow()
