using System.Text.RegularExpressions;

namespace Crt.IO;

/// <summary>A condition that a row must meet to be kept. A row without a value meets only <c>COL=NA</c>.</summary>
internal sealed partial class Condition
{
    private readonly string text, relation, operand;

    public Condition(string text)
    {
        Match parts = Form().Match(text);
        AnalysisOptions.Require(
            parts.Success,
            $"--where cannot be '{text}'. "
                + $"Write COL=A,B or COL!=A,B, or compare a column with a number by <, <=, > or >=, in quotes.");
        this.text = text.Trim();
        relation = parts.Groups[2].Value.Replace("==", "=", StringComparison.Ordinal);
        operand = parts.Groups[3].Value.Trim();
        ColumnRole role = relation is "=" or "!=" ? ColumnRole.Selector : ColumnRole.Value;
        Wanted = new Wanted(parts.Groups[1].Value.Trim(), role);
    }

    public Wanted Wanted { get; }

    /// <summary>The rows that meet it.</summary>
    public Frame Apply(Frame frame, TrialRequest request, ReadingLog log)
    {
        Column column = frame[Wanted];
        Func<double, bool> meets =
            Wanted.Role == ColumnRole.Selector ? Membership(column, log.Notes) : Comparison(column, log.Notes);
        int[] kept = [.. Enumerable.Range(0, frame.Rows).Where(row => meets(column.Cells[row]))];
        if (kept.Length == 0)
        {
            throw new ProblemException(
                Cause.InvalidData,
                $"--where '{text}' keeps none of {Names.Count(frame.Rows, "row")}. {Contents(column)}");
        }

        int removed = frame.Rows - kept.Length;
        int blank = meets(double.NaN) ? 0 : column.Select(Column.IsMissing).Count(missing => missing);
        string blanks = blank > 0 ? Invariant($", {blank:N0} of them for having no value") : "";
        log.Notes.Add(Invariant($"--where '{text}' removed {removed:N0} of {Names.Count(frame.Rows, "row")}{blanks}."));
        log.Counts.Add(($"Rows removed by {text}", removed));
        log.Methods.Add($"Only rows with {text} were kept, which removed {Names.Count(removed, "row")}.");
        if (request.Person is not null && column.Name != frame[request.Time!].Name)
        {
            NoteSplitPeople(frame[request.Cluster], frame[request.Person], kept, log.Notes);
        }

        return frame.Take(kept);
    }

    [GeneratedRegex(@"^\s*([^<>=!\s].*?)(!=|<=|>=|==|=|<|>)(?![<>=]$)(.*)$", RegexOptions.Singleline)]
    private static partial Regex Form();

    private static string Contents(Column column) =>
        column.Words.Count > 0 ? $"'{column.Name}' has {Coding.Listing(column)}."
        : column.Different(int.MaxValue) is { Length: > 0 } values
            ? $"'{column.Name}' runs from {new TimeValue(values[0], column.Time)} "
                + $"to {new TimeValue(values[^1], column.Time)}."
        : "Check the condition.";

    /// <summary>It is seldom meant that a condition takes some of a person's visits and leaves others.</summary>
    private void NoteSplitPeople(Column cluster, Column person, int[] kept, List<string> notes)
    {
        (int, int) Who(int row) => (Column.WordOf(cluster.Cells[row]), Column.WordOf(person.Cells[row]));
        IEnumerable<int> removed = Enumerable.Range(0, person.Cells.Length).Except(kept);
        int split = removed.Select(Who).Intersect(kept.Select(Who)).Count();
        if (split > 0)
        {
            notes.Add($"--where '{text}' keeps rows, not people: "
                + Invariant($"{split:N0} of them lost some rows to it and kept others."));
        }
    }

    private Func<double, bool> Membership(Column column, List<string> notes)
    {
        // A value may itself hold a comma.
        bool whole = operand.Length == 0
            || (operand.Any(char.IsLetter) && new NamedValue(operand).Find(column) is not null);
        string[] values = whole ? [operand] : CommaList.Split(operand);
        bool[] listed = new bool[column.Words.Count];
        bool listsMissing = false;
        foreach (string value in values)
        {
            if (new NamedValue(value).Find(column) is { } matches)
            {
                for (int word = 0; word < listed.Length; word++)
                {
                    listed[word] |= matches(column.Cells[column.Words[word].FirstRow]);
                }
            }
            else if (MissingCodes.IsUsual(value))
            {
                listsMissing = true;
            }
            else
            {
                string hint = Lookalikes.Hint([value], column.Words.Select(word => word.Text));
                notes.Add($"--where '{text}' names '{value}', which matches nothing in '{column.Name}'. "
                    + $"It has {Coding.Listing(column)}.{hint}");
            }
        }

        bool equal = relation == "=";
        return cell => Column.WordOf(cell) is >= 0 and var word ? listed[word] == equal : equal && listsMissing;
    }

    private Func<double, bool> Comparison(Column column, List<string> notes)
    {
        if (column.Words.Count > 0)
        {
            throw column.Fault(
                column.Words[0].FirstRow,
                $"'{column.Name}' is '{column.Words[0].Text}', which --where '{text}' cannot compare with a number. "
                    + "Use = or != for words, or if it means missing, list it with --missing.");
        }

        if (column.Doubt is not null)
        {
            throw column.Doubt;
        }

        var named = new NamedValue(operand);
        double bound = Bound(named, column, notes);
        var nonAnswers = new NonAnswers(column);
        if (nonAnswers.Any)
        {
            notes.Add($"'{column.Name}' {nonAnswers.Finding}, so those rows do not meet --where '{text}'.");
        }

        bool inclusive = relation.EndsWith('='), below = relation.StartsWith('<');
        bool Meets(double value) => NamedValue.Equal(value, bound) ? inclusive : below ? value < bound : value > bound;
        return cell => !nonAnswers.Has(cell) && Meets(named.AsNamed(new TimeValue(cell, column.Time)));
    }

    private double Bound(NamedValue named, Column column, List<string> notes)
    {
        string wanted = column.Time switch
        {
            TimeUnit.None => $"a number, since '{column.Name}' holds plain numbers",
            TimeUnit.Minutes => $"a time such as 1:30:00, or minutes, since '{column.Name}' holds times or durations",
            TimeUnit.Days or TimeUnit.Milliseconds => $"a date such as 2024-01-31, since '{column.Name}' holds dates",
        };
        double bound = named.NumberIn(column) ?? throw new ProblemException(
            Cause.InvalidOption,
            $"--where '{text}' needs one value after {relation}: {wanted}.");
        if (column.Time == TimeUnit.None || named.Plain is null)
        {
            return bound;
        }

        bool isYear = column.Time != TimeUnit.Minutes && double.IsInteger(bound) && bound is >= 1900 and <= 2100;
        string day = relation is ">" or "<=" ? "12-31" : "01-01";
        AnalysisOptions.Require(
            !isYear,
            $"--where '{text}' compares the dates in '{column.Name}' with what looks like a year. "
                + $"Write the whole date, as in --where '{Wanted.Name}{relation}{bound}-{day}'.");
        notes.Add($"'{column.Name}' holds {TimeValue.Explain(column.Time)}, "
            + $"so in --where '{text}', {named.Text} stands for {new TimeValue(bound, column.Time)}.");
        return bound;
    }
}
