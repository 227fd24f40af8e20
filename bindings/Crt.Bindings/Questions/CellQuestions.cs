using System.CommandLine;

namespace Crt.Bindings;

/// <summary>
/// What the data rules make of the caller's cells. The packages ask, so that they need no rules of their own. Each
/// answer is one frame, "cells", in which the tables' rows stand one under another.
/// </summary>
internal static class CellQuestions
{
    private const string FrameName = "cells";

    /// <summary>For each column, which rows are missing. The notes name what looks like an undeclared code.</summary>
    public static Func<ParseResult, Runner, Answer> MissingCells(Question question)
    {
        Func<ParseResult, Column[]> read = EveryColumn(question, name => question.Table!.AsGiven(name));
        return (parsed, _) =>
        {
            Column[] columns = read(parsed);
            List<string> notes = [];
            foreach (Column column in columns.Where(column => column.Role == ColumnRole.Value))
            {
                column.Numbers(notes);
            }

            static ResultColumn Flags(Column column) =>
                new(column.Name, ValueKind.Flags, [.. column.Select(cell => Column.IsMissing(cell) ? 1.0 : 0)], []);
            return AnswerOf(Array.ConvertAll(columns, Flags), [.. notes]);
        };
    }

    /// <summary>For each column, each row's id as the library spells it, or null if it is missing.</summary>
    public static Func<ParseResult, Runner, Answer> SpelledIds(Question question)
    {
        Func<ParseResult, Column[]> read = EveryColumn(question, name => new Wanted(name, ColumnRole.Identifier));
        static ResultColumn Ids(Column column) =>
            Texts(column.Name, column.Select(cell => Column.IsMissing(cell) ? null : column.TextOf(cell)));
        return (parsed, _) => AnswerOf(Array.ConvertAll(read(parsed), Ids), []);
    }

    /// <summary>
    /// One column's different ids as results spell them, each with the column and row, from 0, where it first stands.
    /// </summary>
    public static Func<ParseResult, Runner, Answer> DifferentIds(Question question)
    {
        var name = new Flag(question.Command, "--column", "COL", "The column of ids. A joined file's gives no rows.");
        return (parsed, _) =>
        {
            GivenTable table = TableOf(question);
            var wanted = new Wanted(name.Needed(parsed), ColumnRole.Identifier);
            List<Word> words = table.Read([wanted]).Found.GetValueOrDefault(wanted)?.Words ?? [];
            int position = table.Header.Find(wanted.Name).FirstOrDefault();
            ResultColumn Whole(string field, Func<Word, double> of) =>
                new(field, ValueKind.WholeNumbers, [.. words.Select(of)], []);
            ResultColumn ids = Texts("id", words.Select(word => word.Text));
            return AnswerOf([ids, Whole("column", _ => position), Whole("row", word => word.FirstRow)], []);
        };
    }

    /// <summary>Adds the option for missing values, and returns what reads the table with it.</summary>
    private static Func<ParseResult, Column[]> EveryColumn(Question question, Func<string, Wanted> wantedOf)
    {
        var missing = new Flag(question.Command, "--missing", "[COL=]CODES", "Codes or labels for a missing value.");
        return parsed =>
        {
            GivenTable table = TableOf(question);
            Wanted[] wanted = Array.ConvertAll(table.Header.Names, name => wantedOf(name));
            Frame frame = table.Read(wanted).Finish(new MissingCodes(missing.Codes(parsed)));
            return Array.ConvertAll(wanted, column => frame[column]);
        };
    }

    private static GivenTable TableOf(Question question) =>
        question.Table ?? throw new ProblemException(Cause.InvalidData, "Give a table.");

    private static ResultColumn Texts(string name, IEnumerable<string?> texts) =>
        new(name, ValueKind.Strings, [], [.. texts]);

    private static Answer AnswerOf(ResultColumn[] columns, string[] notes) =>
        new([], notes, [new ResultFrame(FrameName, columns)], null);
}
