namespace Crt.IO;

/// <summary>
/// Reads a table of several trials so that a fault in one is that trial's alone. The data rules refuse a table for
/// one bad row. So where they do, each trial is put to them alone, and those that they accept are then read together.
/// </summary>
/// <param name="by">The column that tells the trials apart.</param>
/// <param name="isBatch">Whether a trial gets a result even if none of its rows is in the arms compared.</param>
internal sealed class GroupReading(Wanted by, bool isBatch)
{
    private static readonly Problem NoRows =
        new(Cause.InvalidData, (Phrase)$"None of its rows is left to analyze. Check its arms and {Flags.Where}.");

    private readonly Dictionary<string, Problem> refused = [];

    public Wanted By => by;

    /// <summary>The trials, in the order of the data. A reader of a list of tables names them beforehand.</summary>
    public string[]? Names { get; set; }

    /// <summary>The tables of such a list that were left out, by their place from 0.</summary>
    public Dictionary<int, Problem> TableFaults { get; set; } = [];

    /// <summary>The rows in which a cell was left blank, by their place among all that were read.</summary>
    public Dictionary<int, Problem> RowFaults { get; } = [];

    /// <summary>It refuses the table only if no trial can be read, or if the fault is no single trial's.</summary>
    public TrialTable Interpret(Frame frame, TrialRequest request, ReadingLog log)
    {
        Names ??= [.. frame[by].Words.Select(word => word.Text)];
        Func<int, string> groupOf = GroupOfRow(frame[by], request.Person is null ? null : frame[request.Person]);
        IEnumerable<int> rows = Enumerable.Range(0, frame.Rows);
        foreach ((int table, Problem problem) in TableFaults)
        {
            refused.TryAdd(Names[table], problem);
        }

        foreach (int row in RowFaults.Count > 0 ? rows : [])
        {
            if (RowFaults.TryGetValue(frame.RowInWhole(row), out Problem? problem))
            {
                refused.TryAdd(groupOf(row).Length > 0 ? groupOf(row) : throw new ProblemException(problem), problem);
            }
        }

        Result<TrialTable> Read(Frame some) => Result<TrialTable>.Catching(() => new(some, request, log, this));
        Result<TrialTable>? ReadTheRest() =>
            refused.Count == 0 ? Read(frame)
            : rows.Where(row => !refused.ContainsKey(groupOf(row))).ToArray() is [_, ..] rest ? Read(frame.Take(rest))
            : null;

        Result<TrialTable> together = ReadTheRest() ?? refused[Names.First(refused.ContainsKey)];
        if (together is not Refusal<TrialTable> { Problem.Cause: not (Cause.InvalidOption or Cause.UnknownName) })
        {
            return together.OrThrow();
        }

        foreach (IGrouping<string, int> own in rows.GroupBy(groupOf).Where(own => own.Key.Length > 0))
        {
            if (Read(new Frame(frame.Take([.. own]).Columns, own.Count())) is Refusal<TrialTable> alone)
            {
                refused.TryAdd(own.Key, alone.Problem);
            }
        }

        return (ReadTheRest() ?? together).OrThrow();
    }

    /// <summary>The trials that were read, with a refusal in its place for each of the others.</summary>
    public IEnumerable<(string Group, Result<Range> Rows)> Complete(OrderedDictionary<string, Range> read) =>
        from name in isBatch || refused.Count > 0 ? Names! : [.. read.Keys]
        where isBatch || read.ContainsKey(name) || refused.ContainsKey(name)
        let refusal = (Result<Range>)refused.GetValueOrDefault(name, NoRows)
        select (name, read.TryGetValue(name, out Range rows) ? rows : refusal);

    /// <summary>It is empty for a row in no group. A long file may give a person's group at one visit only.</summary>
    private static Func<int, string> GroupOfRow(Column by, Column? people)
    {
        Dictionary<int, int> groupOfPerson = [];
        for (int row = 0; people is not null && row < by.Rows; row++)
        {
            if (people.WordAt(row) >= 0 && by.WordAt(row) >= 0)
            {
                groupOfPerson.TryAdd(people.WordAt(row), by.WordAt(row));
            }
        }

        return row =>
        {
            int person = people?.WordAt(row) ?? -1;
            int word = by.WordAt(row) >= 0 ? by.WordAt(row) : groupOfPerson.GetValueOrDefault(person, -1);
            return word < 0 ? "" : by.Words[word].Text;
        };
    }
}
