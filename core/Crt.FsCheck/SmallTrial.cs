namespace Crt.Testing;

/// <summary>A generated trial, which prints as a CSV that <c>crt analyze</c> reads.</summary>
/// <param name="Trial">The trial.</param>
public sealed record SmallTrial(Trial Trial)
{
    /// <summary>Its rows, to analyze or to change.</summary>
    public TrialData Data => Trial.ToData();

    /// <inheritdoc/>
    public override string ToString()
    {
        TrialData data = Data;
        string[] header = ["cluster", "arm", .. Trial.Covariates.Select(x => x.Name), "y"];
        string[] Cells(double y, int row) =>
        [
            data.Clusters[row],
            data.Treated[row] ? "1" : "0",
            .. Trial.Covariates.Select(x => Invariant($"{x.Values[row]}")),
            Invariant($"{y}"),
        ];
        return string.Join('\n', data.Outcome.Select(Cells).Prepend(header).Select(cells => string.Join(',', cells)));
    }
}
