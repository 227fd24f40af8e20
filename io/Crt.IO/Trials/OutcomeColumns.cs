namespace Crt.IO;

/// <summary>The columns of one outcome's analysis once they are understood, from which each trial's rows are cut.</summary>
/// <param name="Clusters">Each row's cluster.</param>
/// <param name="Arms">Each row's arm.</param>
/// <param name="Treated">The word of the treated arm.</param>
/// <param name="Covariates">Each holds numbers if its role is that of a value, and categories otherwise.</param>
internal sealed record OutcomeColumns(Column Clusters, Column Arms, string Treated, Column[] Covariates)
{
    public Column? Outcome { get; init; }

    public Column? Strata { get; init; }

    public Column? Subgroup { get; init; }

    public Column? Trials { get; init; }

    public Column? Exposure { get; init; }

    public MissingCovariates MissingCovariates { get; init; }

    /// <summary>Several threads may call it at once.</summary>
    public TrialData Cut(Range rows) =>
        new(Clusters.Texts(rows), Arms.Select(cell => Arms.TextOf(cell) == Treated, rows), Outcome!.Cut(rows))
        {
            OutcomeName = Outcome!.Name,
            Covariates = [.. Covariates.Select(column => column.AsCovariate(rows))],
            Strata = Strata?.Texts(rows) ?? [],
            Subgroup = (CategoricalCovariate?)Subgroup?.AsCovariate(rows) ?? default(Maybe<CategoricalCovariate>),
            Trials = Trials?.Cut(rows) ?? [],
            Exposure = Exposure?.Cut(rows) ?? [],
            MissingCovariates = MissingCovariates,
        };

    public OutcomeColumns Take(int[] rows) => this with
    {
        Clusters = Clusters.Take(rows),
        Arms = Arms.Take(rows),
        Covariates = Array.ConvertAll(Covariates, column => column.Take(rows)),
        Outcome = Outcome?.Take(rows),
        Strata = Strata?.Take(rows),
        Subgroup = Subgroup?.Take(rows),
        Trials = Trials?.Take(rows),
        Exposure = Exposure?.Take(rows),
    };
}
