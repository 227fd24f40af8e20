namespace Crt.Bindings;

/// <summary>Rows as columns, under the names that the command's CSV gives them.</summary>
internal sealed record ResultFrame(string Name, ResultColumn[] Columns)
{
    public static ResultFrame Of(string name, Rows rows) =>
        new(name, Array.ConvertAll(rows.Columns(), column => ResultColumn.Of(column, rows.Count)));

    /// <summary>A frame for each of these rows' lists or maps that has entries.</summary>
    public static IEnumerable<ResultFrame> Within(Rows rows, Layout layout) =>
        from field in rows.Fields
        where field.Layout == layout
        let inner = rows.Within(field)
        where inner.Count > 0
        select Of(field.Name, inner);

    /// <summary>A frame for each of a document's lists, and for each list within those, such as subgroups.</summary>
    public static IEnumerable<ResultFrame> Lists(Field[] document) => document
        .SelectMany(field => field.Layout == Layout.List && field.Of(0).Content is Rows { Count: > 0 } rows
            ? Within(rows, Layout.List).Prepend(Of(field.Name, rows))
            : []);

    /// <summary>All of a command's document. What is in no list or map is the one row of "overview".</summary>
    public static IEnumerable<ResultFrame> All(Presentation shown) =>
    [
        .. Lists(shown.Fields),
        .. Within(shown.Results, Layout.Map).Concat(Within(new Rows(1, shown.Fields), Layout.Map))
            .OrderBy(frame => frame.Name, StringComparer.Ordinal),
        Of("overview", new Rows(1, Array.FindAll(shown.Fields, field => field.Layout != Layout.List))),
    ];
}
