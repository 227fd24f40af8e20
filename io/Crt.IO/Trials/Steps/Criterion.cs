namespace Crt.IO;

/// <summary>One way to read a condition: a column's name, a relation and what follows it.</summary>
/// <param name="text">The condition as it was written.</param>
/// <param name="name">The column.</param>
/// <param name="relation">One of =, !=, &lt;, &lt;=, &gt; and &gt;=.</param>
/// <param name="operand">The value, or for = and != several.</param>
internal sealed class Criterion(string text, string name, string relation, string operand)
{
    public Wanted Wanted { get; } = new(name, relation is "=" or "!=" ? ColumnRole.Selector : ColumnRole.Value);

    /// <summary>Whether it compares with something like "65=1", which is more likely part of a column's name.</summary>
    public bool IsStrained => Wanted.Role == ColumnRole.Value && operand.AsSpan().ContainsAny("<>=");

    private Phrase Where => Flags.Where.Quoting(text);

    /// <summary>The column as it was compared, and which of its cells meet this.</summary>
    public (Column Column, Func<double, bool> Meets) Test(Column column, List<Note> notes)
    {
        bool IsThere(string value) => new NamedValue(value).Find(column) is not null;
        bool matchesAsWritten = Wanted.Role == ColumnRole.Selector && Array.TrueForAll(Values(column), IsThere);
        if (matchesAsWritten || SpelledDates.Readings(column, operand) is not [var first, ..] readings)
        {
            return (column, Meets(column, notes));
        }

        Func<double, bool> Under(DateReading reading, List<Note> log) =>
            new Criterion(text, name, relation, reading.Operand).Meets(reading.Column, log);
        ImmutableArray<bool> Rows(DateReading reading) => reading.Column.Select(Under(reading, []));
        Problem.Require(
            readings is not [_, var second] || Rows(first).SequenceEqual(Rows(second)),
            Cause.Ambiguous,
            $"{Where} keeps different rows if the day comes first than if the month does, and no date shows which. "
                + $"Write the dates as 2024-01-31, in the condition and, if they are text there, "
                + $"in the column '{column.Name}'.");
        notes.Add(readings.Length == 1
            ? NoteOn.DateOrder(Where, first.DayFirst, $"{name}{relation}{first.Operand}")
            : NoteOn.EitherDateOrder(Where));
        return (first.Column, Under(first, notes));
    }

    private Func<double, bool> Meets(Column column, List<Note> notes) =>
        Wanted.Role == ColumnRole.Selector ? Membership(column, notes) : Comparison(column, notes);

    /// <summary>A value may itself hold a comma.</summary>
    private string[] Values(Column column)
    {
        bool isWord = operand.Any(char.IsLetter) || Amount.Parse(operand) is not null;
        return operand.Length == 0 || (isWord && new NamedValue(operand).Find(column) is not null)
            ? [operand]
            : CommaList.Split(operand);
    }

    private Func<double, bool> Membership(Column column, List<Note> notes)
    {
        bool[] listed = new bool[column.Words.Count];
        bool listsMissing = false;
        foreach (string value in Values(column))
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
                notes.Add(NoteOn.UnmatchedValue(Where, value, column.Name, Coding.Listing(column), hint));
            }
        }

        bool equal = relation == "=";
        return cell => Column.WordOf(cell) is >= 0 and var word ? listed[word] == equal : equal && listsMissing;
    }

    private Func<double, bool> Comparison(Column column, List<Note> notes)
    {
        if (column.Words.Count > 0)
        {
            throw column.Fault(
                column.Words[0].FirstRow,
                $"'{column.Name}' is '{column.Words[0].Text}', which {Where} cannot compare with '{operand}'. "
                    + $"Both must be numbers, or dates in one order with whole years. Use = or != for words, "
                    + $"or if it means missing, list it with {Flags.Missing}.");
        }

        if (column.Doubt is not null)
        {
            throw column.Doubt;
        }

        var named = new NamedValue(operand);
        double bound = Bound(named, column, notes);
        var nonAnswers = new NonAnswers(column);
        notes.AddRange(nonAnswers.Any
            ? [NoteOn.NonAnswerRemoved(Where, column.Name, nonAnswers.Finding)]
            : CodeWording.Notes(column.Name, SuspectedCodes.In(column.Cells), "read as a number"));
        bool inclusive = relation.EndsWith('='), below = relation.StartsWith('<');
        bool Meets(double value) => NamedValue.Equal(value, bound) ? inclusive : below ? value < bound : value > bound;
        return cell => !nonAnswers.Has(cell) && Meets(named.AsNamed(new TimeValue(cell, column.Time)));
    }

    private double Bound(NamedValue named, Column column, List<Note> notes)
    {
        string wanted = column.Time switch
        {
            TimeUnit.None => $"a number, since '{column.Name}' holds {(column.Sign.Length > 0 ? $"numbers in {column.Sign}" : "plain numbers")}",
            TimeUnit.Minutes => $"a time such as 1:30:00, or minutes, since '{column.Name}' holds times or durations",
            TimeUnit.Days or TimeUnit.Milliseconds => $"a date such as 2024-01-31, since '{column.Name}' holds dates",
        };
        double bound = named.NumberIn(column) ?? throw new ProblemException(
            Cause.InvalidOption,
            $"{Where} needs one value after {relation}: {wanted}.");
        if (column.Time == TimeUnit.None || named.Plain is null)
        {
            return bound;
        }

        bool isYear = column.Time != TimeUnit.Minutes && double.IsInteger(bound) && bound is >= 1900 and <= 2100;
        string day = relation is ">" or "<=" ? "12-31" : "01-01";
        AnalysisOptions.Require(
            !isYear,
            $"{Where} compares the dates in '{column.Name}' with what looks like a year. Write the whole date, "
                + $"as in {Flags.Where.Quoting(Invariant($"{Wanted.Name}{relation}{bound}-{day}"))}.");
        string time = new TimeValue(bound, column.Time).ToString();
        notes.Add(NoteOn.NumberAsTime(Where, column.Name, TimeValue.Explain(column.Time), named.Text, time));
        return bound;
    }
}
