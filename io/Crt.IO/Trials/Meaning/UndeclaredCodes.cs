namespace Crt.IO;

/// <summary>Advises <c>--missing</c> where a refusal may be due to a code that nobody has declared.</summary>
internal static class UndeclaredCodes
{
    /// <summary>The most different numbers among words that are taken for codes.</summary>
    private const int MostCodes = 5;

    /// <summary>The suspects among the numbers that a column's words spell.</summary>
    public static List<ValueCount> Suspects(this Column column) => SuspectedCodes.In(Codes(column).AsSpan());

    /// <summary>A further sentence for the refusal of a number, or the empty text.</summary>
    public static Phrase CodeAdvice(this Column column, double refused) =>
        CodeWording.Advice(column.Name, column.Cells, refused) is { } remedy ? " " + remedy : (Phrase)"";

    /// <summary>The same for words of a column in which every individual needs a value, such as the arm.</summary>
    public static Phrase CodeAdvice(this Column column, IEnumerable<Word> refused)
    {
        ImmutableArray<double> codes = Codes(column);
        double[] suspects = [.. SuspectedCodes.In(codes.AsSpan()).Select(suspect => suspect.Value)];
        bool IsLikely(double code) => suspects.Contains(code) || (code < 0 && CodeShape.IsPlausible(code));
        double likely = refused.Select(Column.CodeOf).FirstOrDefault(IsLikely, double.NaN);
        Phrase? remedy = CodeWording.Advice(column.Name, codes.AsSpan(), likely);
        Phrase without = MissingCodes.Without(column, ["NA"]);
        return Phrase.If(remedy is not null, $" {remedy} Rows without a value can then be left out with {without}.");
    }

    /// <summary>In a column of yes, no and -99 it is the number that is out of place, and not the first word.</summary>
    public static void RefuseCodesAmongWords(this Column column, bool isOutcome)
    {
        double[] numbers = column.Different(MostCodes + 1);
        if (column.Words.Count >= 2 && numbers.Length <= MostCodes && Array.TrueForAll(numbers, CodeShape.IsPlausible))
        {
            throw column.Fault(
                numbers.Min(number => column.Cells.IndexOf(number)),
                $"'{column.Name}' holds {Coding.Listing(column, numbers)} among the words {Coding.Listing(column)}. "
                    + $"If that means missing, add {CodeWording.Option(column.Name, numbers)}; otherwise "
                    + (isOutcome ? "correct it." : (Phrase)$"name the column with {Flags.Categorical}."));
        }
    }

    private static ImmutableArray<double> Codes(Column column)
    {
        double[] ofWord = [.. column.Words.Select(Column.CodeOf)];
        return column.Select(cell => Column.WordOf(cell) is >= 0 and var word ? ofWord[word] : cell);
    }
}
