namespace Crt.Requests;

/// <summary>Reads the options that say which columns of a data file make the trial, and how they are read.</summary>
internal static class ColumnRequest
{
    public static TrialColumns Read(Given given)
    {
        ImmutableArray<string> treated = given.All(Flags.Treated), keys = given.All(Flags.On);
        return OfCells(given) with
        {
            Cluster = given.Needed(Flags.Cluster),
            Treatment = given.Needed(Flags.Treatment),
            Outcome = given.Needed(Flags.Outcome),
            Covariates = given.List(Flags.Covariates),
            Categorical = given.List(Flags.Categorical),
            Strata = given.Text(Flags.Strata),
            Subgroup = given.Text(Flags.Subgroup),
            Trials = given.Text(Flags.Trials),
            Exposure = given.Text(Flags.Exposure),
            Treated = treated.FirstOrDefault(""),
            Arms = treated.Length > 1 ? treated : [],
            Control = given.Text(Flags.Control),
            Event = given.Text(Flags.Event),
            Missing = given.Codes(Flags.Missing),
            MissingCovariates = given.Choice<MissingCovariates>(Flags.MissingCovariates),
            Joins = [.. given.All(Flags.Join).Select((file, f) => Joined(file, keys[Math.Min(f, keys.Length - 1)]))],
            Where = given.All(Flags.Where),
            Person = given.Text(Flags.Person),
            Time = given.Text(Flags.Time),
            At = given.Text(Flags.At),
            Baseline = given.Text(Flags.Baseline),
        };
    }

    /// <summary>How a file's cells are to be read, whichever columns are wanted.</summary>
    public static TrialColumns OfCells(Given given) => new("", "", "")
    {
        Sheet = given.Text(Flags.Sheet),
        DecimalMark = given.Text(Flags.Decimal) switch
        {
            "." => DecimalMark.Point,
            "," => DecimalMark.Comma,
            _ => given.Choice<DecimalMark>(Flags.Decimal),
        },
        Encoding = given.Text(Flags.Encoding),
    };

    /// <summary>
    /// A file's name and a sheet's may each hold a '#', so the sheet starts after the one that ends a file's name.
    /// </summary>
    private static JoinedFile Joined(string text, string key)
    {
        bool EndsFileName(int place) => text[place] == '#' && File.Exists(text[..place]);
        int end = Enumerable.Range(0, text.Length).LastOrDefault(EndsFileName);
        return end == 0 || File.Exists(text)
            ? new JoinedFile(text, key)
            : new JoinedFile(text[..end], key) { Sheet = text[(end + 1)..] };
    }
}
