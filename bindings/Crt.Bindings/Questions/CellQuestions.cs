namespace Crt.Bindings;

/// <summary>
/// What the data rules make of the caller's cells. The packages ask, so that they need no rules of their own. Each
/// answer is one frame, "cells", in which the tables' rows stand one under another.
/// </summary>
internal static class CellQuestions
{
    private const string FrameName = "cells";

    /// <summary>For each column, which rows are missing. The notes name what looks like an undeclared code.</summary>
    public static Answer MissingCells(Question question, Given given)
    {
        Column[] columns = EveryColumn(question, given, name => question.Table!.AsGiven(name));
        List<Note> notes = [];
        foreach (Column column in columns.Where(column => column.Role == ColumnRole.Value))
        {
            column.Numbers(notes);
        }

        static ResultColumn Flags(Column column) =>
            new(column.Name, ValueKind.Flags, [.. column.Select(cell => Column.IsMissing(cell) ? 1.0 : 0)], []);
        return AnswerOf(Array.ConvertAll(columns, Flags), [.. notes]);
    }

    /// <summary>For each column, each row's id as the library spells it, or null if it is missing.</summary>
    public static Answer SpelledIds(Question question, Given given)
    {
        Column[] columns = EveryColumn(question, given, name => new Wanted(name, ColumnRole.Identifier));
        static ResultColumn Ids(Column column) =>
            Texts(column.Name, column.Select(cell => Column.IsMissing(cell) ? null : column.TextOf(cell)));
        return AnswerOf(Array.ConvertAll(columns, Ids), []);
    }

    /// <summary>
    /// One column's different ids as results spell them, each with the column and row, from 0, where it first stands.
    /// </summary>
    public static Answer DifferentIds(Question question, Given given)
    {
        GivenTable table = TableOf(question);
        var wanted = new Wanted(given.Needed(Flags.IdColumn), ColumnRole.Identifier);
        List<Word> words = table.Read([wanted]).Found.GetValueOrDefault(wanted)?.Words ?? [];
        int position = table.Header.Find(wanted.Name).FirstOrDefault();
        ResultColumn Whole(string field, Func<Word, double> of) =>
            new(field, ValueKind.WholeNumbers, [.. words.Select(of)], []);
        ResultColumn ids = Texts("id", words.Select(word => word.Text));
        return AnswerOf([ids, Whole("column", _ => position), Whole("row", word => word.FirstRow)], []);
    }

    private static Column[] EveryColumn(Question question, Given given, Func<string, Wanted> wantedOf)
    {
        GivenTable table = TableOf(question);
        Wanted[] wanted = Array.ConvertAll(table.Header.Names, name => wantedOf(name));
        Frame frame = table.Read(wanted).Finish(new MissingCodes(given.Codes(Flags.Missing)));
        return Array.ConvertAll(wanted, column => frame[column]);
    }

    private static GivenTable TableOf(Question question) =>
        question.Table ?? throw new ProblemException(Cause.InvalidData, "Give a table.");

    private static ResultColumn Texts(string name, IEnumerable<string?> texts) =>
        new(name, ValueKind.Strings, [], [.. texts]);

    private static Answer AnswerOf(ResultColumn[] columns, Note[] notes) =>
        new([], notes, [new ResultFrame(FrameName, columns)], null);
}
