using System.Text.RegularExpressions;

namespace Crt.IO;

/// <summary>
/// Notices a long file that is about to be analyzed as if each row were a person. The header suggests a few columns
/// that could be a person or a time, and their cells decide.
/// </summary>
internal static partial class RepeatedVisits
{
    private const int MostPeopleColumns = 4, MostTimeColumns = 2, MostTimes = 24, FewestIds = 5;
    private const double FewestVisits = 1.25, MostDuplicates = 0.005;

    /// <summary>The columns to keep an eye on.</summary>
    public static IEnumerable<Wanted> Candidates(string[] header)
    {
        string[] times = [.. header.Where(IsTime).OrderBy(IsCalendar).Take(MostTimeColumns)];
        IEnumerable<string> people = header.Where(IsPerson);
        if (times.Length > 0)
        {
            people = people.Concat(header.Take(2)).Concat(header.Where(name => MaybeId().IsMatch(Letters(name))));
        }

        IEnumerable<string> watched = people.Except(times).Take(MostPeopleColumns).Concat(times);
        return watched.Select(name => new Wanted(name, ColumnRole.Fingerprint));
    }

    public static void Note(Frame frame, TrialRequest request, List<Note> notes)
    {
        Column[] watched = [.. frame.Columns.Values.Where(column => column.Role == ColumnRole.Fingerprint)];
        Column[] unit = request.By is null ? [frame[request.Cluster]] : [frame[request.Cluster], frame[request.By]];
        Column[] times = Array.FindAll(
            watched,
            column => IsTime(column.Name) && column.Different(MostTimes + 1).Length is > 1 and <= MostTimes);
        static bool MayBePerson(Column column) =>
            !IsTime(column.Name) && column.Different(FewestIds).Length == FewestIds;
        foreach (Column person in watched.Where(person => MayBePerson(person) && !MostlyRises(person, unit)))
        {
            int[] rows = [.. Enumerable.Range(0, frame.Rows).Where(row => !double.IsNaN(person.Cells[row]))];
            int people = Combinations(rows, [.. unit, person]);
            if (rows.Length < FewestVisits * people
                || rows.Length > MostTimes * people
                || people < 2 * Combinations(rows, unit))
            {
                continue;
            }

            // Without a column of times, only a name that plainly means a person will do.
            Column? time = Array.Find(
                times,
                time => Combinations(rows, [.. unit, person, time]) >= (1 - MostDuplicates) * rows.Length);
            if (time is not null || IsPerson(person.Name))
            {
                notes.Add(NoteOn.RepeatedVisits(rows.Length, people, person.Name, time?.Name));
                return;
            }
        }
    }

    /// <summary>
    /// Whether so many rows top all before them in their cluster, by group and then by id, that few can repeat one.
    /// That is quickly seen, and usual where ids number the rows.
    /// </summary>
    private static bool MostlyRises(Column person, Column[] unit)
    {
        var highest = new (int Group, double Id)[unit[0].Words.Count + 1];
        int rises = 0;
        for (int row = 0; row < person.Rows; row++)
        {
            ref (int Group, double Id) top = ref highest[unit[0].WordAt(row) + 1];
            (int group, double id) = (unit[^1].WordAt(row) + 2, person.Cells[row]);
            bool isNew = !double.IsNaN(id) && (group > top.Group || (group == top.Group && id > top.Id));
            (rises, top) = isNew ? (rises + 1, (group, id)) : (rises, top);
        }

        return person.Rows < FewestVisits * rises;
    }

    /// <summary>How many different rows the columns have, by a 64-bit hash of each.</summary>
    private static int Combinations(int[] rows, Column[] columns)
    {
        const ulong Golden = 0x9E37_79B9_7F4A_7C15;
        ulong[] hashes = new ulong[rows.Length];
        foreach (Column column in columns)
        {
            for (int r = 0; r < rows.Length; r++)
            {
                ulong mixed = (hashes[r] ^ BitConverter.DoubleToUInt64Bits(column.Cells[rows[r]])) * Golden;
                hashes[r] = (mixed ^ (mixed >> 32)) * Golden;
            }
        }

        Array.Sort(hashes);
        return hashes.Where((hash, r) => r == 0 || hash != hashes[r - 1]).Count();
    }

    private static string Letters(string name) => string.Concat(name.Where(char.IsLetterOrDigit)).ToUpperInvariant();

    private static bool IsTime(string name) => TimeName().IsMatch(Letters(name));

    private static bool IsCalendar(string name) => Calendar().IsMatch(Letters(name));

    private static bool IsPerson(string name) => PersonName().IsMatch(Letters(name));

    /// <summary>These may as well be a birthday as a visit, so they are looked at last.</summary>
    [GeneratedRegex("^(DAY|WEEK|MONTH|YEAR)S?$")]
    private static partial Regex Calendar();

    [GeneratedRegex(
        "^(REDCAP|STUDY|DATA|A)?"
        + "(VISIT|WAVE|TIME|ROUND|PERIOD|PHASE|STAGE|OCCASION|FOLLOWUP|FU|SESSION|EVENT|TERM|SWEEP|CYCLE"
        + "|DAY|WEEK|MONTH|YEAR|SURVEY|ASSESSMENT|MEASUREMENT|T|TP|PRE|POST|ENDLINE){1,2}S?"
        + "(POINT|NO|NUM|NUMBER|N|ID|NAME|CODE|TYPE)?$")]
    private static partial Regex TimeName();

    [GeneratedRegex(
        "^(ID|PID|UID|USUBJID"
        + "|(PERSON|PATIENT|PARTICIPANT|SUBJECT|SUBJ|INDIVIDUAL|RESPONDENT)(ID|NO|NUM|NUMBER|CODE)?"
        + "|(CHILD|STUDENT|PUPIL|RECORD|STUDY|UNIQUE|PT|PAT)ID)$")]
    private static partial Regex PersonName();

    [GeneratedRegex("^ID|(ID|LINK|KEY|CHILD|STUDENT|PUPIL)$")]
    private static partial Regex MaybeId();
}
