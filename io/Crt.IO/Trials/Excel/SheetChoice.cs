namespace Crt.IO;

/// <summary>A workbook's sheet.</summary>
/// <param name="Index">Its place, from 0.</param>
/// <param name="Name">Its name.</param>
/// <param name="IsHidden">Whether Excel hides it.</param>
/// <param name="Header">Its columns.</param>
internal sealed record Sheet(int Index, string Name, bool IsHidden, SheetHeader Header)
{
    /// <summary>What to tell someone who misses a column on it.</summary>
    public Phrase Remark { get; init; } = "";
}

/// <summary>Decides which sheet is read. A hidden one, often an old copy, is read only when it is named.</summary>
internal static class SheetChoice
{
    /// <summary>The sheet that was named, or else the only visible one that has the columns.</summary>
    public static Sheet Of(List<Sheet> sheets, Source source)
    {
        if (source.Options.Sheet.Length > 0)
        {
            return Named(sheets, source);
        }

        int Matches(Sheet sheet) => source.Matches(sheet.Header.Columns.EveryName);
        bool HasRequired(Sheet sheet) =>
            source.Required.All(wanted => sheet.Header.Columns.Find(wanted.Name).Length > 0);

        List<Sheet> visible = sheets.FindAll(sheet => !sheet.IsHidden);
        List<Sheet> hidden = sheets.FindAll(sheet => sheet.IsHidden);
        Phrase unread = Phrase.If(
            hidden.Count > 0, $" A hidden sheet is read only when named with {source.SheetOption}: {Listing(hidden)}.");
        Sheet best = visible.MaxBy(sheet => source.Likeness(sheet.Header.Columns.EveryName))
            ?? throw new ProblemException(Cause.InvalidData, $"{source.File} has no visible sheet.{unread}");
        List<Sheet> complete = visible.FindAll(sheet => Matches(sheet) == Matches(best) && HasRequired(sheet));
        return complete.Count < 2
            ? complete.FirstOrDefault(best) with { Remark = unread }
            : throw new ProblemException(
                Cause.Ambiguous,
                $"More than one sheet of {source.File} has these columns: {Listing(complete)}. "
                    + $"Pick one with {source.SheetOption}.");
    }

    public static Sheet Named(List<Sheet> sheets, Source source)
    {
        string named = source.Options.Sheet;
        return sheets.Find(sheet => Column.Fold(sheet.Name) == Column.Fold(named))
            ?? sheets.Find(sheet => Column.Spell(sheet.Index + 1) == named)
            ?? throw new ProblemException(
                Cause.UnknownName,
                $"{source.File} has no sheet '{named}'. {Spelling.Suggest(named, sheets.Select(sheet => sheet.Name))}");
    }

    private static string Listing(List<Sheet> sheets) => Names.Some(sheets.ConvertAll(sheet => sheet.Name));
}
