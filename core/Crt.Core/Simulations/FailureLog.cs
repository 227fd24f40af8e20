namespace Crt;

/// <summary>
/// One estimator's failures outside the kernels, by cause, and exceptions by their type too. Messages differ from one
/// replicate to the next, so each kind keeps that of its first.
/// </summary>
internal sealed class FailureLog
{
    private readonly OrderedDictionary<(Cause, string), FailureCount> kinds = [];

    public IEnumerable<FailureCount> Counts => kinds.Values;

    /// <summary>Replicates must come in order.</summary>
    public void Add(int replicate, Problem problem)
    {
        (Cause, string) kind = (problem.Cause, UserCode.ExceptionOf(problem));
        kinds[kind] = kinds.TryGetValue(kind, out FailureCount? known)
            ? known with { Count = known.Count + 1 }
            : new(new Problem(problem.Cause, $"{problem.Phrase.WithoutStop()} (first in replicate {replicate})"), 1);
    }
}
