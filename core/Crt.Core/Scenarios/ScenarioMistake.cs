namespace Crt;

/// <summary>A mistake in a scenario, located so that a file reader can turn it into a line and a column.</summary>
/// <param name="key">The key as a scenario file writes it, with its table: <c>individual.y</c>.</param>
/// <param name="offset">The character within the key's expression, from 0; or -1.</param>
/// <param name="message">What is wrong, and the remedy.</param>
/// <param name="cause">The kind of fault.</param>
internal sealed class ScenarioMistake(string key, int offset, string message, Cause cause = Cause.InvalidScenario)
    : Exception(message)
{
    public string Key => key;

    public int Offset => offset;

    public Problem At(string place) => new(cause, $"{place}: {Message}");

    public Problem AtKey() => At(offset < 0 ? $"In {key}" : Invariant($"In {key}, at character {offset + 1}"));
}
