using System.Runtime.CompilerServices;

namespace Crt;

/// <summary>What is wrong with an input.</summary>
/// <param name="Cause">The kind of fault, for programs.</param>
/// <param name="Message">The place and the remedy, for people. It can quote the input.</param>
public sealed record Problem(Cause Cause, string Message)
{
    internal Problem(Cause cause, Phrase phrase)
        : this(cause, "") => Phrase = phrase;

    /// <summary>The place and the remedy, for people. It can quote the input.</summary>
    public string Message { get => Phrase.ToString(); init => Phrase = value; }

    internal Phrase Phrase { get; private init; } = Message;

    internal static void Require(
        bool holds, Cause cause, [InterpolatedStringHandlerArgument(nameof(holds))] ref UnmetMessage message)
    {
        if (!holds)
        {
            throw new ProblemException(cause, message.Phrase);
        }
    }
}

/// <summary>Thrown by <see cref="Result{T}.OrThrow"/>.</summary>
public sealed class ProblemException : Exception
{
    internal ProblemException(Problem problem)
        : base(problem.Message) => Problem = problem;

    internal ProblemException(Cause cause, Phrase message)
        : this(new Problem(cause, message))
    {
    }

    /// <summary>What is wrong.</summary>
    public Problem Problem { get; }
}
