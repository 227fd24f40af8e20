using System.Text.Json.Serialization;

namespace Crt;

/// <summary>
/// A <see cref="Success{T}"/> or a <see cref="Refusal{T}"/>. In F#, <c>result.Match(Ok, Error)</c> turns it into
/// the language's own result.
/// </summary>
[JsonConverter(typeof(WrapperJson))]
public abstract record Result<T>
{
    private protected Result()
    {
    }

    /// <summary>Whether there is a value.</summary>
    public bool IsSuccess => this is Success<T>;

    /// <summary>Applies the function that fits the case.</summary>
    public TOut Match<TOut>(Func<T, TOut> success, Func<Problem, TOut> refusal) =>
        this is Success<T> found ? success(found.Value) : refusal(((Refusal<T>)this).Problem);

    /// <summary>Transforms the value, and passes a refusal on.</summary>
    public Result<TOut> Map<TOut>(Func<T, TOut> transform) => Bind<TOut>(value => transform(value));

    /// <summary>Goes on to a step that can itself refuse.</summary>
    public Result<TOut> Bind<TOut>(Func<T, Result<TOut>> step) => Match(step, problem => new Refusal<TOut>(problem));

    /// <summary>The value, for callers to whom a refusal would be a bug.</summary>
    /// <exception cref="ProblemException">This is a refusal.</exception>
    public T OrThrow() =>
        this is Success<T> found ? found.Value : throw new ProblemException(((Refusal<T>)this).Problem);

    /// <summary>Wraps a value.</summary>
    public static implicit operator Result<T>(T value) => new Success<T>(value);

    /// <summary>Wraps a problem.</summary>
    public static implicit operator Result<T>(Problem problem) => new Refusal<T>(problem);

    /// <summary>Runs code that leaves by <see cref="ProblemException"/>, so that none crosses the public API.</summary>
    internal static Result<T> Catching(Func<T> compute)
    {
        try
        {
            return compute();
        }
        catch (ProblemException refused)
        {
            return refused.Problem;
        }
        catch (ScenarioMistake mistake)
        {
            return mistake.AtKey();
        }
        catch (BackendException refused)
        {
            return new Problem(Cause.InvalidOption, refused.Message);
        }
    }
}

/// <summary>The value that was asked for.</summary>
[JsonConverter(typeof(WrapperJson))]
public sealed record Success<T>(T Value) : Result<T>
{
    /// <inheritdoc/>
    public bool Equals(Success<T>? other) => other is not null && Structure.Same(Value, other.Value);

    /// <inheritdoc/>
    public override int GetHashCode() => Structure.HashOf(Value);

    /// <inheritdoc/>
    public override string ToString() => Structure.Text(this);
}

/// <summary>Why there is no value.</summary>
[JsonConverter(typeof(WrapperJson))]
public sealed record Refusal<T>(Problem Problem) : Result<T>;
