namespace Crt.Output;

/// <summary>The notes of several groups, outcomes or contrasts: each once, after the parts that it holds for.</summary>
internal sealed class PartNotes
{
    private readonly Kind[] varying;

    private PartNotes(OutcomeAnalysis[] parts)
    {
        Kind Counted(string noun, Func<OutcomeAnalysis, string> of, int mostNamed) =>
            new(noun, of, parts.DistinctBy(of).Count(), mostNamed);
        Kind[] kinds =
        [
            Counted("group", part => part.Group, 4),
            Counted("outcome", part => part.Outcome, 12),
            Counted("contrast", part => part.Contrast, 12),
        ];
        varying = Array.FindAll(kinds, kind => kind.Count > 1 || (kind == kinds[0] && parts[0].Group.Length > 0));
    }

    /// <summary>
    /// Refusals come first, and notes of one code stand together. Where there are too many to print, the codes take
    /// turns, so that many of one cannot hide another.
    /// </summary>
    /// <param name="parts">The analyses.</param>
    /// <param name="read">The notes of the reading, which every part repeats.</param>
    public static IEnumerable<Note> Of(OutcomeAnalysis[] parts, HashSet<Note> read)
    {
        var whole = new PartNotes(parts);
        (OutcomeAnalysis Part, Note Note)[] all =
        [
            .. from part in parts.OrderBy(part => part.Analysis.IsSuccess)
               from note in part.Analysis.Match(own => own.NoteDetails, problem => [NoteOn.AnalysisRefused(problem)])
               where !read.Contains(note)
               select (part, note),
        ];

        // A batch has too many groups to list the figures of each.
        bool isGrouped = parts[0].Group.Length > 0;
        Note[] notes =
        [
            .. all
                .GroupBy(each => !isGrouped && each.Note.Phrase is Finding found ? found.Lead : each.Note.Phrase)
                .SelectMany(alike => whole.Merged(alike.ToLookup(each => each.Note, each => each.Part))),
        ];
        return notes
            .GroupBy(note => note.Code)
            .SelectMany(code => code.Index())
            .OrderBy(each => notes.Length + read.Count > Presentation.MostNotes ? each.Index : 0)
            .Select(each => each.Item);
    }

    /// <summary>Notes that differ only in their figures become one, if there are more than two.</summary>
    private IEnumerable<Note> Merged(ILookup<Note, OutcomeAnalysis> alike)
    {
        if (alike.Count <= 2 || alike.First().Key is not { Phrase: Finding first } note)
        {
            return alike.Select(same => same.Key.After(Whose(same)));
        }

        OutcomeAnalysis[] all = [.. alike.SelectMany(same => same)];
        string NameOf(OutcomeAnalysis part) => string.Join(" in ", varying.Select(kind => $"'{kind.Of(part)}'"));
        IEnumerable<Phrase> figures =
            from same in alike
            from part in same
            group NameOf(part) by ((Finding)same.Key.Phrase).Figures into names
            select (Phrase)$"{names.Key} for {(names.Count() == all.Length ? "each" : string.Join(", ", names))}";
        Note merged = note with { Phrase = $"{first.Lead} {Phrase.Join("; ", figures)}." };
        return [merged.After(Whose(all))];
    }

    /// <summary>
    /// Unless the parts are every combination of their names, they are listed along the first kind only, so as to
    /// claim no combination that lacks the note.
    /// </summary>
    private string Whose(IEnumerable<OutcomeAnalysis> parts)
    {
        OutcomeAnalysis[] some = [.. parts.Distinct<OutcomeAnalysis>(ReferenceEqualityComparer.Instance)];
        string Listed(IEnumerable<OutcomeAnalysis> block) =>
            string.Join(", ", varying.Select(kind => kind.Listed(block)));
        bool isWhole = varying.Aggregate(1L, (count, kind) => count * some.DistinctBy(kind.Of).Count()) == some.Length;
        string Others(OutcomeAnalysis part) => string.Join('\n', varying[1..].Select(kind => kind.Of(part)));
        string all = isWhole ? Listed(some) : string.Join("; ", some.GroupBy(Others).Select(Listed));
        return all.Length == 0 ? "" : $"{Methods.Capitalized(all)}: ";
    }

    private sealed record Kind(string Noun, Func<OutcomeAnalysis, string> Of, int Count, int MostNamed)
    {
        public string Listed(IEnumerable<OutcomeAnalysis> parts)
        {
            string[] names = [.. parts.Select(Of).Distinct()];
            return names.Length == Count
                ? $"every {Noun}"
                : $"{Noun}{(names.Length > 1 ? "s" : "")} {Names.Some(names, MostNamed)}";
        }
    }
}
