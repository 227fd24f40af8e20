namespace Crt.IO;

/// <summary>The codes in a column whose labels are no answer, such as "Don't know".</summary>
internal sealed class NonAnswers
{
    private readonly Column column;
    private readonly bool[] words;

    public NonAnswers(Column column)
    {
        this.column = column;
        Codes = Array.FindAll(column.Labelled(), code => LabelWords.IsNonAnswer(column.Labels[code]));
        words = Any ? [.. column.Words.Select(word => Codes.Contains(Column.CodeOf(word)))] : [];
    }

    public double[] Codes { get; }

    public bool Any => Codes.Length > 0;

    public int FirstRow => column.Select(Has).IndexOf(true);

    /// <summary>The start of a note or a refusal, which follows the column's name.</summary>
    public string Finding => NoteOn.NonAnswerIn(Coding.Listing(column, Codes), column.Select(Has).Count(has => has));

    /// <summary>The option that declares them missing.</summary>
    public Phrase Advice => CodeWording.Option(column.Name, Codes);

    public bool Has(double cell) =>
        Any && (Column.WordOf(cell) is >= 0 and var word ? words[word] : Codes.Contains(cell));

    /// <summary>The column with those cells missing.</summary>
    public Column Blanked() =>
        column.Take([.. column.Select(Has).Select((has, row) => has ? -1 : row)], column.PlaceOf);

    /// <summary>For a column whose numbers are used as they stand.</summary>
    /// <param name="what">The column's role, such as "outcome".</param>
    public void Refuse(string what)
    {
        if (Any)
        {
            throw column.Fault(
                FirstRow,
                $"the {what} '{column.Name}' {Finding}. Declare it missing with {Advice}, or recode it in the file.",
                Cause.Ambiguous);
        }
    }
}
