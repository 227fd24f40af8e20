namespace Crt;

/// <summary>How much a note matters.</summary>
public enum NoteSeverity
{
    /// <summary>It says what was done or assumed.</summary>
    Info,

    /// <summary>A number may be wrong or misleading, or something that was asked for is missing.</summary>
    Warning,
}

/// <summary>Something that the reader of a result should be told.</summary>
/// <param name="Code">The kind of note, for programs. It stays the same from one release to the next.</param>
/// <param name="Severity">How much it matters.</param>
/// <param name="Text">The words, for people. They can quote the input.</param>
public sealed record Note(string Code, NoteSeverity Severity, string Text)
{
    /// <summary>The words, for people. They can quote the input.</summary>
    public string Text { get => Phrase.ToString(); init => Phrase = value; }

    internal Phrase Phrase { get; init; } = Text;

    /// <summary>The same note, after words that say what it is about.</summary>
    internal Note After(Phrase lead) => this with { Phrase = lead + Phrase };

    internal Note Before(Phrase ending) => this with { Phrase = Phrase + ending };

    internal static ImmutableArray<Note> WarningsFirst(IEnumerable<Note> notes) =>
        [.. notes.OrderBy(note => note.Severity != NoteSeverity.Warning)];

    internal static ImmutableArray<string> Texts(ImmutableArray<Note> notes) => [.. notes.Select(note => note.Text)];

    /// <summary>Notes for the texts that a caller has set. Those that are known already keep their codes.</summary>
    internal static ImmutableArray<Note> FromTexts(ImmutableArray<string> texts, ImmutableArray<Note> known) =>
        texts.IsDefault ? []
        : [.. texts.Select(text => known.FirstOrDefault(note => note.Text == text) ?? NoteOn.FromCaller(text))];
}
