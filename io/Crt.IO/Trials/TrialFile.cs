namespace Crt.IO;

/// <summary>
/// Reads trials from delimited text, Excel and Stata files, gzipped or not. The content decides the format, not the
/// name.
/// </summary>
public static class TrialFile
{
    /// <summary>Reads a file, or standard input if the path is "-".</summary>
    public static Result<Trial> Read(string path, TrialColumns columns) =>
        Result<TrialData>.Catching(() => Input.Read(path, input => Load(input, columns, "")).Whole())
            .Bind(Trial.Create);

    /// <summary>Reads a stream, which messages call <paramref name="name"/>.</summary>
    public static Result<Trial> Read(Stream stream, string name, TrialColumns columns) =>
        Result<TrialData>.Catching(() => Input.Read(stream, name, input => Load(input, columns, "")).Whole())
            .Bind(Trial.Create);

    /// <summary>
    /// Reads a file once, and gives a trial for each of several outcomes, on the rows that have that outcome.
    /// </summary>
    public static Result<ImmutableArray<Trial>> ReadEach(string path, TrialColumns columns) =>
        Result<ImmutableArray<Trial>>.Catching(() =>
        {
            TrialTable table = Input.Read(path, input => Load(input, columns, ""));
            return [.. table.EachOutcome().Select(data => Trial.Create(data).OrThrow())];
        });

    /// <summary>
    /// Reads a file once, and gives a trial for each of several arms: that arm's clusters and those of
    /// <see cref="TrialColumns.Control"/>. <see cref="Holm.Adjust"/> then allows for their number.
    /// </summary>
    public static Result<ImmutableArray<Trial>> ReadArms(
        string path, TrialColumns columns, params IEnumerable<string> arms) =>
        Result<ImmutableArray<Trial>>.Catching(() =>
        {
            ImmutableArray<string> named = [.. arms];
            AnalysisOptions.Require(
                !named.IsEmpty && columns.Treated.Length == 0,
                $"Name the treated arms in the call, at least one, and leave the columns' Treated empty.");
            TrialColumns each = columns with { Treated = named[0], Arms = named.Length > 1 ? named : [] };
            TrialTable table = Input.Read(path, input => Load(input, each, ""));
            return [.. table.Contrasts.Select(contrast => Trial.Create(contrast.OnlyOutcome()).OrThrow())];
        });

    /// <summary>Reads the columns and takes the steps: joins, then conditions, then a long file's visits.</summary>
    /// <param name="input">The main file, or the columns that stand for it.</param>
    /// <param name="columns">The columns and the steps.</param>
    /// <param name="by">The column that tells trials apart, or the empty text.</param>
    /// <param name="open">Opens what is joined, where that takes more than reading a file.</param>
    /// <param name="isBatch">Whether every group gets a result, even if none of its rows is left.</param>
    internal static TrialTable Load(
        ICells input, TrialColumns columns, string by, JoinReader? open = null, bool isBatch = false)
    {
        var request = new TrialRequest(columns, by);
        var log = new ReadingLog();
        GroupReading? groups = request.By is null ? null : new GroupReading(request.By, isBatch);
        Frame frame = new Gathering(request, log).Read(input, open, groups);
        return groups?.Interpret(frame, request, log) ?? new TrialTable(frame, request, log, null);
    }
}
