namespace Crt.IO;

/// <summary>Opens what a join names, and returns what <paramref name="read"/> makes of its cells.</summary>
internal delegate Frame JoinReader(string path, Func<ICells, Frame> read);

/// <summary>Reads the files, takes each column from the first that has it, and applies the conditions.</summary>
internal sealed class Gathering(TrialRequest request, ReadingLog log)
{
    private readonly MissingCodes missing = new(request.Options.Missing);
    private readonly List<string> files = [], names = [];

    /// <param name="input">The main file, or the columns that stand for it.</param>
    /// <param name="open">Opens each joined file.</param>
    /// <param name="groups">Takes the faults of single trials, where there are several.</param>
    public Frame Read(ICells input, JoinReader? open = null, GroupReading? groups = null)
    {
        TrialColumns options = request.Options;
        Frame frame = Fill(input, new Source(input.Name, options)
        {
            Wanted = request.All,
            Sought = request.All,
            Required = options.Joins.IsEmpty ? request.Required : [TrialRequest.Key(options.Joins[0])],
            Watch = request.IsTrial && request.Person is null ? RepeatedVisits.Candidates : _ => [],
            Groups = groups,
        });
        log.Counts.Add(($"Rows in {files[0]}", frame.Rows));
        foreach (JoinedFile join in options.Joins)
        {
            frame = Join(frame, join, open ?? ((path, read) => Input.Read<Frame>(path, read)));
        }

        Require(frame, [.. request.Required, .. request.Outcomes(frame)]);
        Require(frame, [.. request.Conditions.Select(condition => condition.WantedIn(frame))]);
        missing.Account(string.Join(" or ", files), [.. names], log.Notes);
        return request.Conditions.Aggregate(frame, (rows, condition) => condition.Apply(rows, request, log));
    }

    private Frame Join(Frame frame, JoinedFile join, JoinReader open)
    {
        Wanted key = TrialRequest.Key(join);
        Require(frame, [key]);
        Frame ReadOther(ICells input) => Fill(input, new Source(input.Name, request.Options with { Sheet = join.Sheet })
        {
            Wanted = request.All,
            Sought = [key, .. request.All.Except(frame.Columns.Keys)],
            Required = [key],
            SheetOption = Flags.Join.With(join.Path + "#NAME"),
        });
        return Joining.Add(frame, open(join.Path, ReadOther), key, log);
    }

    private Frame Fill(ICells input, Source source)
    {
        input.Fill(source);
        log.Notes.AddRange(source.NoteDetails.Select(note => files.Count == 0 ? note : note.After($"{input.Name}: ")));
        files.Add(source.File);
        names.AddRange(source.Header.Names);
        return source.Finish(missing);
    }

    private void Require(Frame frame, Wanted[] columns)
    {
        if (columns.FirstOrDefault(wanted => !frame.Columns.ContainsKey(wanted)) is { } absent)
        {
            string joined = files.Count == 1 ? "" : $", joined with {string.Join(" and ", files.Skip(1))},";
            throw Source.NoColumn(files[0] + joined, absent.Name, names.Distinct());
        }
    }
}
