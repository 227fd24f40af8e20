namespace Crt.Bindings;

/// <summary>
/// The caller's table, where some columns were computed from others. Those others are read too, so that a code for a
/// missing value which only they hold is not reported as matching nothing.
/// </summary>
/// <param name="table">All the columns.</param>
/// <param name="values">Those that outcomes, treatments and covariates were computed from.</param>
/// <param name="ids">Those that the cluster ids were computed from.</param>
internal sealed class TermInputs(GivenTable table, string[] values, string[] ids) : ICells
{
    public string Name => table.Name;

    public void Fill(IO.Source source)
    {
        table.Fill(source);
        IO.Source inputs =
            table.Read([.. values.Select(table.AsGiven), .. ids.Select(id => new Wanted(id, ColumnRole.Identifier))]);
        foreach ((Wanted wanted, Column column) in inputs.Rows == source.Rows ? inputs.Found : [])
        {
            source.Found.TryAdd(wanted, column);
        }
    }
}
