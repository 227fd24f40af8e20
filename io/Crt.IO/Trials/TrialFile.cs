using System.Security.Cryptography;

namespace Crt.IO;

/// <summary>
/// Reads trials from delimited text, Excel and Stata files, gzipped or not. The content decides the format, not the name.
/// </summary>
public static class TrialFile
{
    /// <summary>Reads a file, or standard input if the path is "-".</summary>
    public static Result<Trial> Read(string path, TrialColumns columns) =>
        Result<TrialData>.Catching(() => Input.Read(path, input => Load(input, columns, "")).Whole()).Bind(Trial.Create);

    /// <summary>Reads a stream, which messages call <paramref name="name"/>.</summary>
    public static Result<Trial> Read(Stream stream, string name, TrialColumns columns) =>
        Result<TrialData>.Catching(() => Input.Read(stream, name, input => Load(input, columns, "")).Whole()).Bind(Trial.Create);

    /// <summary>Reads a file once, and gives a trial for each of several outcomes, on the rows that have that outcome.</summary>
    public static Result<ImmutableArray<Trial>> ReadEach(string path, TrialColumns columns) =>
        Result<ImmutableArray<Trial>>.Catching(() =>
            [.. Input.Read(path, input => Load(input, columns, "")).Outcomes.Select(data => Trial.Create(data).OrThrow())]);

    /// <summary>Reads the columns and takes the steps: joins, then conditions, then a long file's visits.</summary>
    /// <param name="input">The main file.</param>
    /// <param name="columns">The columns and the steps.</param>
    /// <param name="by">The column that tells trials apart, or the empty text.</param>
    /// <param name="hashOf">Gives the hash that is to take in a joined file's bytes, if any.</param>
    internal static TrialTable Load(Input input, TrialColumns columns, string by, Func<string, IncrementalHash?>? hashOf = null)
    {
        var request = new TrialRequest(columns, by);
        var log = new ReadingLog();
        Frame frame = Gather(input, request, log, hashOf);
        foreach (Condition condition in request.Conditions)
        {
            int[] kept = condition.Apply(frame, log);
            NoteSplitPeople(frame, kept, condition, request, log.Notes);
            frame = frame.Take(kept);
        }

        return new TrialTable(frame, request, log);
    }

    /// <summary>Fills a source from a file in any format.</summary>
    internal static void Fill(Input input, Source source)
    {
        var decoding = new TextDecoding(source.Options.Encoding);
        FileFormat format = FileFormats.Recognize(input);
        AnalysisOptions.Require(
            source.Options.Sheet.Length == 0 || format == FileFormat.Excel,
            $"{input.Name} is not a workbook, so it has no sheets. Leave out --sheet.");
        switch (format)
        {
            case FileFormat.Excel: Workbook.Open(input, book => book.Read(SheetChoice.Of(book.Survey(source), source), source)); break;
            case FileFormat.Stata: StataReader.Read(input, source, decoding.Encoding); break;
            default: DelimitedReader.Read(input, decoding.Open(input), source); break;
        }

        if (decoding.Guessed)
        {
            source.Notes.Add("The file is not UTF-8, and was read as Windows-1252. If names look wrong, give its code page with --encoding.");
        }
    }

    /// <summary>Every column that is asked for, from the first file that has it.</summary>
    private static Frame Gather(Input input, TrialRequest request, ReadingLog log, Func<string, IncrementalHash?>? hashOf)
    {
        TrialColumns options = request.Options;
        var missing = new MissingCodes(options.Missing);
        List<string> files = [], names = [];
        Frame Take(Input file, Source source)
        {
            Fill(file, source);
            files.Add(source.File);
            names.AddRange(source.Header.Names);
            log.Notes.AddRange(source.Notes.Select(note => files.Count == 1 ? note : $"{file.Name}: {note}"));
            return source.Finish(missing);
        }

        Frame frame = Take(input, new Source(input.Name, options)
        {
            Wanted = request.All,
            Sought = request.All,
            Required = options.Joins.IsEmpty ? request.Required : [TrialRequest.Key(options.Joins[0])],
            Watch = request.Person is null ? RepeatedVisits.Candidates : _ => [],
        });
        log.Counts.Add(($"Rows in {files[0]}", frame.Rows));
        void Require(Wanted wanted) => _ = frame.Columns.ContainsKey(wanted)
            ? wanted
            : throw Source.NoColumn(string.Join(", joined with ", files) + (files.Count > 1 ? "," : ""), wanted.Name, names.Distinct());
        foreach (JoinedFile join in options.Joins)
        {
            Wanted key = TrialRequest.Key(join);
            Require(key);
            Frame other = Input.Read(
                join.Path,
                file => Take(file, new Source(file.Name, options with { Sheet = join.Sheet })
                {
                    Wanted = request.All,
                    Sought = [key, .. request.All.Except(frame.Columns.Keys)],
                    Required = [key],
                    SheetOption = $"--join {SafeText.ShellWord(join.Path + "#NAME")}",
                }),
                hashOf?.Invoke(join.Path));
            frame = Joining.Add(frame, other, key, log);
        }

        Array.ForEach([.. request.Required, .. request.Outcomes(frame)], Require);
        missing.Account(string.Join(" or ", files), [.. names], log.Notes);
        return frame;
    }

    /// <summary>A condition keeps rows, not people, which is seldom what is meant if it takes some visits and leaves others.</summary>
    private static void NoteSplitPeople(Frame frame, int[] kept, Condition condition, TrialRequest request, List<string> notes)
    {
        if (request.Person is null || frame[condition.Column].Name == frame[request.Time!].Name)
        {
            return;
        }

        (Column cluster, Column person) = (frame[request.Cluster], frame[request.Person]);
        (int, int) Who(int row) => (Column.WordOf(cluster.Cells[row]), Column.WordOf(person.Cells[row]));
        int split = Enumerable.Range(0, frame.Rows).Except(kept).Select(Who).Intersect(kept.Select(Who)).Count();
        if (split > 0)
        {
            notes.Add(Invariant($"--where '{condition}' keeps rows, not people: {split:N0} of them lost some rows to it and kept others."));
        }
    }
}
