namespace Crt;

/// <summary>
/// The words of a note that several outcomes may have, each with its own figures. They then share one note, in which
/// the lead is followed by each outcome's figures.
/// </summary>
internal sealed class Finding : Phrase
{
    public Finding(Phrase words, Phrase lead, Phrase figures)
        : base(0, 1)
    {
        AppendFormatted(words);
        (Lead, Figures) = (lead, figures);
    }

    public Phrase Lead { get; }

    public Phrase Figures { get; }
}
