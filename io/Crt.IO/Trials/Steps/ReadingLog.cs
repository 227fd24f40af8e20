namespace Crt.IO;

/// <summary>What the reading steps did, three ways.</summary>
internal sealed class ReadingLog
{
    /// <summary>For whoever runs the analysis.</summary>
    public List<Note> Notes { get; private init; } = [];

    /// <summary>For a report's participant numbers, in the order of the steps.</summary>
    public List<(string What, int Count)> Counts { get; private init; } = [];

    /// <summary>Sentences for a report's methods.</summary>
    public List<string> Methods { get; private init; } = [];

    public ReadingLog Copy() => new() { Notes = [.. Notes], Counts = [.. Counts], Methods = [.. Methods] };
}

internal static class NoteLists
{
    /// <summary>Adds what some checks found. Each gives null if it found nothing.</summary>
    public static void AddFound(this List<Note> notes, params Note?[] found) => notes.AddRange(found.OfType<Note>());
}
