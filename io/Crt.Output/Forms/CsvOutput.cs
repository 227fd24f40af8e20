namespace Crt.Output;

/// <summary>Writes results, replicates and generated trials as CSV, at full precision.</summary>
internal static class CsvOutput
{
    private static readonly string[] ReplicateColumns =
        ["replicate", "estimator", "status", "estimate", "robustSe", "modelSe", "df", "sigma2", "tau2"];

    public static void WriteResults(TextWriter writer, Rows results)
    {
        Field[] columns = Array.FindAll(results.Columns(), column => column.Layout != Layout.Context);
        WriteLine(writer, columns.Select(column => SafeText.CsvField(column.Name)));
        foreach (int row in results.Numbers)
        {
            WriteLine(writer, columns.Select(column => Cell(new Value(column.ContentOf(row)))));
        }
    }

    public static void WriteTrial(TextWriter writer, GeneratedTrial trial)
    {
        static string Cell(double value) => double.IsNaN(value) ? "" : Numbers.Exact(value + 0.0);
        WriteLine(writer, ["cluster", "A", .. trial.Variables.Select(variable => variable.Name)]);
        for (int row = 0; row < trial.Data.Outcome.Length; row++)
        {
            string arm = trial.Data.Treated[row] ? "1" : "0";
            IEnumerable<string> values = trial.Variables.Select(variable => Cell(variable.Values[row]));
            WriteLine(writer, [trial.Data.Clusters[row], arm, .. values]);
        }
    }

    /// <summary>The header of a replicates file, after the columns that tell a grid's cells apart.</summary>
    public static void WriteReplicateHeader(TextWriter writer, IEnumerable<string> leading) =>
        WriteLine(writer, [.. leading, .. ReplicateColumns]);

    public static void WriteReplicate(TextWriter writer, string[] leading, Replicate replicate, string estimator)
    {
        static string Known(Maybe<double> value) => value.HasValue ? Numbers.Exact(value.Value) : "";
        string[] fields = replicate.Result.Match<string[]>(
            fit =>
            [
                "ok", Known(fit.Estimate), Known(fit.RobustSe), Known(fit.ModelSe), Known(fit.DegreesOfFreedom),
                Known(fit.Sigma2), Known(fit.Tau2),
            ],
            problem => [Names.Of(problem.Cause), "", "", "", "", "", ""]);
        WriteLine(writer, [.. leading, Numbers.Exact(replicate.Number), estimator, .. fields]);
    }

    private static string Cell(Value value) =>
        value.Content is double or long ? value.ToString() : SafeText.CsvField(value.ToString());

    private static void WriteLine(TextWriter writer, IEnumerable<string> fields) =>
        writer.WriteLine(string.Join(',', fields));
}
