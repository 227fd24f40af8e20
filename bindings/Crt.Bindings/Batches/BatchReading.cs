namespace Crt.Bindings;

/// <summary>
/// Reads a batch so that every trial gets a result. The data rules refuse a whole table for one bad row. So where they
/// do, each trial is put to them alone, and those that they accept are then read together.
/// </summary>
internal sealed class BatchReading
{
    private readonly Dictionary<string, Problem> refused = [];
    private string[] groups = [];

    public CellFaults Faults { get; } = new();

    /// <summary>It refuses the batch only if no trial can be read, or if the fault is no single trial's.</summary>
    /// <param name="frame">The rows of all the trials.</param>
    /// <param name="request">Says what they mean.</param>
    /// <param name="log">What has been noted so far.</param>
    /// <param name="given">The caller's data, unless they are in a file.</param>
    public TrialTable Interpret(Frame frame, TrialRequest request, ReadingLog log, GivenTable? given)
    {
        Column by = frame[request.By!];
        groups = ListedNames(given?.Known(by.Name)) ?? [.. by.Words.Select(word => word.Text)];
        Func<int, string> groupOf = GroupOfRow(by, request.Person is null ? null : frame[request.Person]);
        IEnumerable<int> rows = Enumerable.Range(0, frame.Rows);
        foreach ((int table, Problem problem) in Faults.OfTables)
        {
            refused.TryAdd(groups[table], problem);
        }

        foreach (int row in Faults.OfRows.Count > 0 ? rows : [])
        {
            if (Faults.OfRows.TryGetValue(frame.RowInWhole(row), out Problem? problem))
            {
                refused.TryAdd(groupOf(row).Length > 0 ? groupOf(row) : throw new ProblemException(problem), problem);
            }
        }

        Result<TrialTable> Read(Frame some) => Result<TrialTable>.Catching(() => new TrialTable(some, request, log));
        Result<TrialTable> ReadTheRest() =>
            refused.Count == 0 ? Read(frame)
            : rows.Where(row => !refused.ContainsKey(groupOf(row))).ToArray() is { Length: > 0 } rest
                ? Read(frame.Take(rest))
                : groups.Select(refused.GetValueOrDefault).First(problem => problem is not null)!;

        Result<TrialTable> together = ReadTheRest();
        if (together.IsSuccess)
        {
            return together.OrThrow();
        }

        foreach (IGrouping<string, int> own in rows.GroupBy(groupOf))
        {
            if (own.Key.Length > 0 && Read(frame.Take([.. own])) is Refusal<TrialTable> alone)
            {
                refused.TryAdd(own.Key, alone.Problem);
            }
        }

        return ReadTheRest().OrThrow();
    }

    /// <summary>The same answer, with a refusal in its place for each trial that it lacks.</summary>
    public AnalyzeAnswer WithEveryTrial(AnalyzeAnswer answer)
    {
        var noRows = new Problem(Cause.InvalidData, "None of its rows is left to analyze. Check its arms and --where.");
        IEnumerable<OutcomeAnalysis> Complete(IGrouping<string, OutcomeAnalysis> contrast)
        {
            ILookup<string, OutcomeAnalysis> analyzed = contrast.ToLookup(part => part.Group);
            IEnumerable<OutcomeAnalysis> Refusals(string group, Problem problem) => answer.Table.Outcomes.Select(data =>
                new OutcomeAnalysis(group, contrast.Key, data.OutcomeName, problem, problem));
            return groups.SelectMany(group =>
                analyzed.Contains(group) ? analyzed[group] : Refusals(group, refused.GetValueOrDefault(group, noRows)));
        }

        return answer with { Parts = [.. answer.Parts.GroupBy(part => part.Contrast).SelectMany(Complete)] };
    }

    /// <summary>The names of a list's tables, or null if a column of the data tells the trials apart.</summary>
    private static string[]? ListedNames(Piece[]? pieces)
    {
        if (pieces is not [{ Kind: ColumnKind.Constant }, ..])
        {
            return null;
        }

        string[] names = Array.ConvertAll(pieces, piece => piece.Words[0].Trim());
        return names.Distinct().Count() == names.Length && !Array.Exists(names, name => MissingCodes.IsUsual(name))
            ? names
            : throw new ProblemException(
                Cause.InvalidData,
                "The trials' names must all differ, also as text, and none may be empty or NA. "
                    + "Rename them, or give a list without names.");
    }

    /// <summary>It is empty for a row in no group. A long file may give a person's group at one visit only.</summary>
    private static Func<int, string> GroupOfRow(Column by, Column? people)
    {
        Dictionary<int, int> groupOfPerson = [];
        for (int row = 0; people is not null && row < by.Cells.Length; row++)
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
