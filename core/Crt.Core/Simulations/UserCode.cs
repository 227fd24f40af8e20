namespace Crt;

/// <summary>Calls to a user's estimator or generator, whose exceptions fail one replicate and not the run.</summary>
internal static class UserCode
{
    public static Result<T> Estimating<T>(Func<Result<T>> call) => Guarded(call, Cause.EstimatorThrew, "estimator");

    public static Result<T> Generating<T>(Func<Result<T>> call) => Guarded(call, Cause.GeneratorThrew, "generator");

    /// <summary>Who threw which type of exception; empty for any other problem.</summary>
    public static string ExceptionOf(Problem problem) =>
        problem.Cause is Cause.EstimatorThrew or Cause.GeneratorThrew ? problem.Phrase.ToString().Split(':')[0] : "";

    /// <summary>A refusal that left by <see cref="Result{T}.OrThrow"/> keeps its own cause.</summary>
    private static Result<T> Guarded<T>(Func<Result<T>> call, Cause cause, string who)
    {
        try
        {
            return call();
        }
        catch (ProblemException refused)
        {
            return refused.Problem;
        }
        catch (Exception exception) when (exception is not OutOfMemoryException)
        {
            return new Problem(cause, $"The {who} threw {exception.GetType().Name}: {exception.Message}");
        }
    }
}
