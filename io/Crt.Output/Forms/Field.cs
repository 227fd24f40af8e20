namespace Crt.Output;

/// <summary>Where a field goes in JSON, and in the flat rows of a CSV or a data frame.</summary>
internal enum Layout
{
    Plain,

    /// <summary>It tells its row from the others, so the frames of the row's lists and maps repeat it.</summary>
    Label,

    /// <summary>An option without which a row would be misread. Only data frames repeat it in the rows.</summary>
    Context,

    /// <summary>A column of text even where no row has any, such as the reason for a failure.</summary>
    Words,

    /// <summary>An object, whose parts are flattened in its place as <c>optionsLevel</c>.</summary>
    Prefix,

    /// <summary>The same, as <c>biasMcse</c>.</summary>
    Suffix,

    /// <summary>As a prefix, but after the row's own columns.</summary>
    Appendix,

    /// <summary>Rows, which make a frame of their own, and are flattened last as <c>se[rural]</c>.</summary>
    List,

    /// <summary>Rows that JSON keys by their first field. They make a frame of their own.</summary>
    Map,

    /// <summary>Notes, which R and Python get apart from the frames.</summary>
    Notes,
}

/// <summary>
/// One field of a typed row. JSON, CSV and the data frames of R and Python are all derived from lists of these.
/// </summary>
internal sealed record Field<T>(string Name, Func<T, Value> Of, Layout Layout = Layout.Plain)
{
    public Field(string name, Value value, Layout layout = Layout.Plain)
        : this(name, _ => value, layout)
    {
    }

    /// <summary>Whether a row has it at all. JSON leaves out an absent field, and writes null for no value.</summary>
    public Func<T, bool> IsIn { get; init; } = _ => true;

    /// <summary>An object's fields, which are read only where it has a value.</summary>
    public Field<T>[] Parts { get; init; } = [];

    public static Field<T>[] If(bool applies, Field<T>[] fields) => applies ? fields : [];

    public static Field<T> Group(string name, Field<T>[] parts) => Group(name, _ => name, Layout.Prefix, parts);

    public static Field<T> Group(string name, Func<T, object?> source, Layout layout, Field<T>[] parts) =>
        new(name, row => new Value(source(row)), layout) { Parts = parts };

    public object? ContentOf(T row) => IsIn(row) ? Of(row).Content : null;

    public bool Varies(T[] rows) => Array.Exists(rows, row => Of(row) != Of(rows[0]));

    /// <summary>The value that every row has, if there is one.</summary>
    public Value Common(T[] rows) => Varies(rows) ? default : Of(rows[0]);

    /// <summary>The same field, of a row that holds a <typeparamref name="T"/>.</summary>
    public Field<TOuter> Via<TOuter>(Func<TOuter, T> inner) => new(Name, row => Of(inner(row)), Layout)
    {
        IsIn = row => IsIn(inner(row)),
        Parts = Array.ConvertAll(Parts, part => part.Via(inner)),
    };
}
