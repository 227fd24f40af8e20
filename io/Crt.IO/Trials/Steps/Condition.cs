using System.Text.RegularExpressions;

namespace Crt.IO;

/// <summary>A condition that a row must meet to be kept. A row without a value meets only <c>COL=NA</c>.</summary>
internal sealed partial class Condition
{
    private readonly string text;

    /// <summary>A column's name may hold a relation itself, as "age>65" does, so only the file can settle where it ends.</summary>
    private readonly Criterion[] readings;

    public Condition(string text)
    {
        this.text = text.Trim();
        IEnumerable<Criterion> splits =
            from relation in Relation().Matches(text)
            let name = text[..relation.Index].Trim()
            let operand = text[(relation.Index + relation.Length)..].Trim()
            where name.AsSpan().ContainsAnyExcept("<>=!") && operand is not ("<" or ">" or "=")
            select new Criterion(this.text, name, relation.Value == "==" ? "=" : relation.Value, operand);
        readings = [.. splits.OrderBy(reading => reading.IsStrained)];
        AnalysisOptions.Require(
            readings.Length > 0,
            $"{Flags.Where} cannot be '{text}'. "
                + $"Write COL=A,B or COL!=A,B, or compare a column with a number by <, <=, > or >=, in quotes.");
    }

    /// <summary>Every column that it could name.</summary>
    public Wanted[] Candidates => Array.ConvertAll(readings, reading => reading.Wanted);

    /// <summary>Its column, if that is known before the file is read.</summary>
    public Wanted[] Required => readings.Length == 1 ? Candidates : [];

    /// <summary>The column that it names among those that were found, or else the likeliest.</summary>
    public Wanted WantedIn(Frame frame) => ReadingIn(frame).Wanted;

    /// <summary>The rows that meet it.</summary>
    public Frame Apply(Frame frame, TrialRequest request, ReadingLog log)
    {
        (Column column, Func<double, bool> meets) = ReadingIn(frame).Test(frame[WantedIn(frame)], log.Notes);
        int[] kept = [.. Enumerable.Range(0, frame.Rows).Where(row => meets(column.Cells[row]))];
        Problem.Require(
            kept.Length > 0,
            Cause.InvalidData,
            $"{Flags.Where.Quoting(text)} keeps none of {Names.Count(frame.Rows, "row")}. {Contents(column)}");
        int removed = frame.Rows - kept.Length;
        int blank = meets(double.NaN) ? 0 : column.Select(Column.IsMissing).Count(missing => missing);
        log.Notes.Add(NoteOn.RowsRemoved(Flags.Where.Quoting(text), removed, frame.Rows, blank));
        log.Counts.Add(($"Rows removed by {text}", removed));
        log.Methods.Add($"Only rows with {text} were kept, which removed {Names.Count(removed, "row")}.");
        bool maySplit = request.Person is not null && column.Name != frame[request.Time!].Name;
        log.Notes.AddFound(maySplit ? SplitPeople(frame[request.Cluster], frame[request.Person!], kept) : null);
        return frame.Take(kept);
    }

    [GeneratedRegex("!=|<=|>=|==|=|<|>")]
    private static partial Regex Relation();

    private static string Contents(Column column) =>
        column.Words.Count > 0 ? $"'{column.Name}' has {Coding.Listing(column)}."
        : column.Different(int.MaxValue) is { Length: > 0 } values
            ? $"'{column.Name}' runs from {new TimeValue(values[0], column.Time)} "
                + $"to {new TimeValue(values[^1], column.Time)}."
        : "Check the condition.";

    /// <summary>It is seldom meant that a condition takes some of a person's visits and leaves others.</summary>
    private Note? SplitPeople(Column cluster, Column person, int[] kept)
    {
        (int, int) Who(int row) => (Column.WordOf(cluster.Cells[row]), Column.WordOf(person.Cells[row]));
        IEnumerable<int> removed = Enumerable.Range(0, person.Rows).Except(kept);
        int split = removed.Select(Who).Intersect(kept.Select(Who)).Count();
        return split > 0 ? NoteOn.PeopleSplit(Flags.Where.Quoting(text), split) : null;
    }

    private Criterion ReadingIn(Frame frame) =>
        readings.FirstOrDefault(reading => frame.Columns.ContainsKey(reading.Wanted), readings[0]);
}
