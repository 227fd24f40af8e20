namespace Crt.IO;

/// <summary>
/// Adds the columns of a file that has one row for each key. The trial keeps exactly the rows that it had.
/// </summary>
internal static class Joining
{
    public static Frame Add(Frame trial, Frame other, Wanted key, ReadingLog log)
    {
        Column ours = trial[key], theirs = other[key];
        string file = theirs.PlaceOf(0).File;
        RequireUnique(theirs);
        RemoveGuards(other, theirs, ours, log.Notes);
        RemoveGuards(trial, ours, theirs, log.Notes);
        int[] rowOfKey = Match(ours, theirs, log.Notes);
        int[] rows = [.. ours.Select(cell => Column.WordOf(cell) < 0 ? -1 : rowOfKey[Column.WordOf(cell)])];
        HashSet<int> used = [.. rowOfKey.Where(row => row >= 0)];
        string[] ourStrays = [.. ours.Words.Where((_, word) => rowOfKey[word] < 0).Select(word => word.Text)];
        string[] theirStrays = [.. theirs.Words.Where(word => !used.Contains(word.FirstRow)).Select(word => word.Text)];
        string hint = Lookalikes.Hint(ourStrays, theirStrays);
        Problem.Require(
            used.Count > 0,
            Cause.InvalidData,
            $"No value of '{ours.Name}' has a match in {file}. The trial has {Coding.Listing(ours)}, "
                + $"and that file has {Coding.Listing(theirs)}. Check {Flags.On}.{hint}");
        Func<int, Place> placeOf = ours.PlaceOf;
        var columns = new Dictionary<Wanted, Column>(trial.Columns);
        List<string> added = [];
        foreach ((Wanted wanted, Column column) in other.Columns.Where(entry => entry.Value.Name != theirs.Name))
        {
            Column joined = column.Take(rows, row => placeOf(row) with { Remark = $", which has no match in {file}" });
            if (columns.TryAdd(wanted, joined))
            {
                added.Add(joined.Name);
            }
            else
            {
                RequireAgreement(columns[wanted], joined);
                log.Notes.Add(NoteOn.ColumnInBothFiles(joined.Name, file));
            }
        }

        int unmatched = rows.Count(row => row < 0), unused = other.Rows - used.Count;
        string strays = $"{Names.Count(unmatched, "row")} of the trial{Keys(ourStrays)}, "
            + $"and {Names.Count(unused, "row")} of that file{Keys(theirStrays)}.{hint}";
        Note note = NoteOn.Joined(file, ours.Name, [.. added.Distinct()], strays);
        log.Notes.Add(unmatched > 0 ? NoteOn.JoinedInPart(note) : note);
        log.Counts.Add(($"Rows without a match in {file}", unmatched));
        log.Counts.Add(($"Rows of {file} that matched none", unused));
        log.Methods.Add($"{file} was joined on {ours.Name}; {Names.Count(unmatched, "row")} had no match in it.");
        return trial with { Columns = columns };
    }

    private static string Keys(string[] keys) => keys.Length > 0 ? $" ({Names.Some(keys, 5)})" : "";

    /// <summary>
    /// In CSV that crt wrote, text such as =A has an apostrophe before it. A file is taken to be such if more keys match
    /// without those, and then all its words lose theirs.
    /// </summary>
    private static void RemoveGuards(Frame frame, Column keys, Column otherKeys, List<Note> notes)
    {
        static string[] Bare(Column column) => [.. column.Words.Select(word => SafeText.Unguarded(word.Text))];
        static bool StaysDistinct(Column column) => Bare(column).Distinct().Count() == column.Words.Count;
        int Matches(IEnumerable<string> texts) => texts.Intersect(otherKeys.Words.Select(word => word.Text)).Count();
        if (keys.Words.Find(word => SafeText.Unguarded(word.Text) != word.Text) is not { } example
            || !StaysDistinct(keys)
            || Matches(Bare(keys)) <= Matches(keys.Words.Select(word => word.Text)))
        {
            return;
        }

        notes.Add(NoteOn.GuardedKeys(keys.PlaceOf(0).File, example.Text));
        foreach (Column column in frame.Columns.Values.Where(StaysDistinct))
        {
            foreach ((int word, string text) in Bare(column).Index())
            {
                column.Words[word] = column.Words[word] with { Text = text };
            }
        }
    }

    private static void RequireUnique(Column keys)
    {
        for (int row = 0; row < keys.Rows; row++)
        {
            if (Column.WordOf(keys.Cells[row]) is >= 0 and var word && keys.Words[word].FirstRow != row)
            {
                Word key = keys.Words[word];
                throw keys.Fault(
                    row,
                    $"the key '{keys.Name}' is '{key.Text}' here and on {keys.PlaceOf(key.FirstRow)}. "
                        + "A joined file has one row for each key: "
                        + "remove the duplicate, or make this file the main one.",
                    Cause.Ambiguous);
            }
        }
    }

    /// <summary>
    /// The joined row of each of our keys, or -1. One file may hold 007 as text and the other 7 as a number, so keys
    /// that differ only in spelling match too, where neither file has a second such key.
    /// </summary>
    private static int[] Match(Column ours, Column theirs, List<Note> notes)
    {
        Dictionary<string, int> exact = theirs.Words.ToDictionary(word => word.Text, word => word.FirstRow);
        int[] rows = [.. ours.Words.Select(word => exact.GetValueOrDefault(word.Text, -1))];
        if (!rows.Contains(-1))
        {
            return rows;
        }

        ILookup<string, Word> Loosely(Column column) => column.Words.ToLookup(word => Column.CategoryKey(word.Text));
        ILookup<string, Word> ourSpellings = Loosely(ours), theirSpellings = Loosely(theirs);
        string example = "";
        foreach ((int number, Word word) in ours.Words.Index().Where(entry => rows[entry.Index] < 0))
        {
            string key = Column.CategoryKey(word.Text);
            if (ourSpellings[key].Count() == 1 && theirSpellings[key].ToArray() is [Word twin])
            {
                rows[number] = twin.FirstRow;
                example = $"'{word.Text}' and '{twin.Text}'";
            }
        }

        notes.AddFound(example.Length > 0 ? NoteOn.LooselyMatchedKeys(ours.Name, example) : null);
        return rows;
    }

    private static void RequireAgreement(Column ours, Column theirs)
    {
        static string Key(string text) => Column.CategoryKey(SafeText.Unguarded(text));
        for (int row = 0; row < ours.Rows; row++)
        {
            (string here, string there) = (ours.TextOf(ours.Cells[row]), theirs.TextOf(theirs.Cells[row]));
            bool bothGiven = here.Length > 0 && there.Length > 0;
            if (bothGiven && here != there && Key(here) != Key(there))
            {
                Place place = theirs.PlaceOf(row);
                throw ours.Fault(
                    row,
                    $"'{ours.Name}' is '{here}' here but '{there}' in {place.File}, {place}. "
                        + "Both files have this column: correct it, or rename one.",
                    Cause.Ambiguous);
            }
        }
    }
}
