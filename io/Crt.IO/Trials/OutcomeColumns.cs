namespace Crt.IO;

/// <summary>One outcome's columns once they are understood, from which each trial's rows are cut.</summary>
/// <remarks>A covariate holds numbers if its role is that of a value, and categories otherwise.</remarks>
internal sealed record OutcomeColumns(
    Column Clusters, Column Arms, string TreatedWord, Column Outcome, Column[] Covariates,
    Column? Strata, Column? Subgroup, Column? Trials, Column? Exposure, MissingCovariates MissingCovariates)
{
    /// <summary>Several threads may call it at once.</summary>
    public TrialData Cut(Range rows) =>
        new(Clusters.Texts(rows), Arms.Select(cell => Arms.TextOf(cell) == TreatedWord, rows), Outcome.Cut(rows))
        {
            OutcomeName = Outcome.Name,
            Covariates = [.. Covariates.Select(column => column.AsCovariate(rows))],
            Strata = Strata?.Texts(rows) ?? [],
            Subgroup = (CategoricalCovariate?)Subgroup?.AsCovariate(rows) ?? default(Maybe<CategoricalCovariate>),
            Trials = Trials?.Cut(rows) ?? [],
            Exposure = Exposure?.Cut(rows) ?? [],
            MissingCovariates = MissingCovariates,
        };

    public OutcomeColumns Take(int[] rows) => new(
        Clusters.Take(rows), Arms.Take(rows), TreatedWord, Outcome.Take(rows),
        Array.ConvertAll(Covariates, column => column.Take(rows)),
        Strata?.Take(rows), Subgroup?.Take(rows), Trials?.Take(rows), Exposure?.Take(rows), MissingCovariates);
}
