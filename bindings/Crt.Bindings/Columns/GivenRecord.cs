namespace Crt.Bindings;

/// <summary>Stands where the command has a file, and gives the caller's columns instead.</summary>
/// <param name="Table">The columns.</param>
/// <param name="Cells">Those of their rows that are read.</param>
internal sealed record GivenRecord(GivenTable Table, ICells Cells) : InputRecord(Table.Name, null)
{
    public override T Read<T>(Func<ICells, T> read)
    {
        T value = read(Cells);
        if (Hash is not null)
        {
            Table.AppendTo(Hash);
        }

        return value;
    }
}
