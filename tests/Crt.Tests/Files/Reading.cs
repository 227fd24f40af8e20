using System.Text;
using Crt.IO;

namespace Crt.Tests.Files;

/// <summary>The uneven fixture's cells, to be written again in other forms.</summary>
internal static class Reading
{
    public const int Site = 0, Arm = 1, X = 2, Z = 3, Y = 4;

    public static string[][] Cells => [.. File.ReadAllLines(Repository.Fixture("uneven.csv")).Select(line => line.Split(','))];

    public static string Text(IEnumerable<IEnumerable<string>> rows, string separator = ",", string end = "\n") =>
        string.Concat(rows.Select(row => string.Join(separator, row) + end));

    /// <summary>The cells with one column rewritten, given each cell and its line.</summary>
    public static string[][] With(this string[][] rows, int column, Func<string, int, string> change) =>
        [.. rows.Select((row, r) => row.Select((cell, c) => c == column && r > 0 ? change(cell, r + 1) : cell).ToArray())];

    /// <summary>The cells with one more column, given each row and its place from 0.</summary>
    public static string[][] Plus(this string[][] rows, string name, Func<string[], int, string> cell) =>
        [.. rows.Select((row, r) => row.Append(r == 0 ? name : cell(row, r - 1)).ToArray())];

    public static Result<Trial> Read(byte[] bytes, TrialColumns? columns = null) =>
        TrialFile.Read(new MemoryStream(bytes), "trial", columns ?? Samples.Columns);

    public static Result<Trial> Read(string text, TrialColumns? columns = null) => Read(Encoding.UTF8.GetBytes(text), columns);

    public static Result<Trial> Read(this string[][] rows, TrialColumns? columns = null) => Read(Text(rows), columns);

    /// <summary>Asserts the very rows of the clean file.</summary>
    public static Trial IsClean(this Result<Trial> read)
    {
        var (expected, actual) = (Samples.Fixture(), read.OrThrow());
        Assert.Equal(
            expected.Clusters.Select(cluster => (cluster.Treated, cluster.Size)),
            actual.Clusters.Select(cluster => (cluster.Treated, cluster.Size)));
        Assert.Equal(expected.Outcome.ToArray(), actual.Outcome);
        Assert.Equal(
            expected.Covariates.SelectMany(covariate => covariate.Values),
            actual.Covariates.Take(2).SelectMany(covariate => covariate.Values));
        return actual;
    }
}
