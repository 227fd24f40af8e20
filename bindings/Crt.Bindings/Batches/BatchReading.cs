namespace Crt.Bindings;

// What Question and Questions still call, until they move to InputRecord.IsBatch and GivenTable.Unfit.
internal sealed class BatchReading
{
    public BatchReading Faults => this;

    public Dictionary<int, Problem> OfTables { get; } = [];

    public AnalyzeAnswer WithEveryTrial(AnalyzeAnswer answer) => answer;
}
