using Crt.IO;
using static Crt.Tests.Files.Reading;

namespace Crt.Tests.Files;

public class AmountTests
{
    [Theory]
    [InlineData("31.2%", 31.2, "%"), InlineData("-0,5 %", -0.5, "%"), InlineData("$1,200", 1200, "$")]
    [InlineData("-£5", -5, "£"), InlineData("$-5", -5, "$"), InlineData("($1,200.50)", -1200.5, "$")]
    [InlineData("1.200,50\u00A0€", 1200.5, "€"), InlineData("R$ 30,50", 30.5, "R$"), InlineData("+₹7", 7, "₹")]
    public void An_amount_is_its_number(string text, double value, string sign) =>
        Assert.Equal((value, sign), (Amount.Parse(text)!.Value.Value, Amount.Parse(text)!.Value.Sign));

    [Fact]
    public void Other_text_is_no_amount() => Assert.All(
        ["", "%", "$", "()", "-", "<5%", "5-10%", "$5%", "%5", "5%%", "$Inf", "-$-5", "ABCD$5", "US", "(5)"],
        text => Assert.Null(Amount.Parse(text)));

    [Fact]
    public void Outcomes_and_covariates_may_be_amounts()
    {
        var notes = Cells.With(X, (cell, _) => cell + "%").With(Y, (cell, _) => "$" + cell).Read(
            Samples.Columns with { DecimalMark = DecimalMark.Point }).IsClean().Notes;
        notes.Mentions("'x' holds percentages");
        notes.Mentions("'y' holds amounts in $");
    }

    [Fact]
    public void More_different_amounts_than_a_column_may_have_words_are_read()
    {
        var rows = Enumerable.Range(0, 12_000).Select(row => new[] { $"{row % 10}", $"{row % 2}", $"${row}" });
        Assert.Equal(6000 * 11_999, Read(Text(rows.Prepend(["g", "a", "y"])), new("g", "a", "y")).OrThrow().Outcome.Sum());
    }

    [Theory]
    [InlineData("{0}%", "0.4", "one unit"), InlineData("${0}", "€4", "one unit"), InlineData("{0}%", "-99", "--missing x=-99")]
    [InlineData("{0}%", "unknown", "--missing x=unknown")]
    public void A_cell_in_another_unit_is_refused_until_it_is_declared_missing(string form, string odd, string words)
    {
        var cells = Cells.With(X, (_, line) => line == 40 ? odd : string.Format(null, form, line));
        cells.Read().Refused(Cause.InvalidData, "line 40", words);
        cells.Read(Samples.Columns.WithMissing($"x={odd}")).OrThrow().Notes.Mentions("'x' is missing in 1 row");
    }

    [Fact]
    public void Money_with_three_digits_after_a_point_needs_the_decimal_mark()
    {
        var cells = Cells.With(X, (_, line) => line == 2 ? "€1.200" : $"€{line}");
        cells.Read().Refused(Cause.Ambiguous, "'€1.200'", "--decimal");
    }

    [Fact]
    public void Bands_stay_categories_and_so_do_amounts_that_are_named_as_such()
    {
        string[] Names(TrialColumns columns, params string[] levels) =>
            [.. Cells.With(Z, (_, line) => levels[line % 3]).Read(columns).OrThrow().Covariates.Select(column => column.Name)];
        Assert.Equal(["x", "z=100%", "z=some"], Names(Samples.Columns, "0%", "some", "100%"));
        Assert.Equal(["x", "z=$2", "z=$3"], Names(Samples.Columns with { Categorical = ["z"] }, "$1", "$2", "$3"));
    }

    [Theory]
    [InlineData("n>=30%", 50), InlineData("n>=30", 50), InlineData("n=10%", 25), InlineData("n=10,20", 50)]
    public void A_condition_takes_the_number_with_or_without_its_sign(string condition, int rows) => Assert.Equal(
        rows, Cells.Plus("n", (_, r) => $"{r % 5 * 10}%").Read(Samples.Columns.WithWhere(condition)).OrThrow().Individuals);

    [Fact]
    public void A_percentage_is_not_compared_with_plain_numbers() =>
        Cells.Read(Samples.Columns.WithWhere("x<50%")).Refused(Cause.InvalidOption, "plain numbers");

    [Fact]
    public void Percentages_are_balanced_as_their_numbers_and_a_space_of_them_as_categories_is_still_whole()
    {
        using var scratch = new Scratch();
        Randomization Drawn(string sign, params string[] categorical)
        {
            var rows = Enumerable.Range(1, 12).Select(row => $"{row},{row * row % 47}.5{sign}").Prepend("id,share");
            var columns = new ClusterColumns("id") { Balance = ["share"], Categorical = [.. categorical] };
            return ClusterFile.Read(scratch.Write("list.csv", string.Join('\n', rows)), columns).OrThrow().Randomize(new(7)).OrThrow();
        }

        Assert.Equal(Drawn("").Space.Fingerprint, Drawn("%").Space.Fingerprint);
        Assert.Equal(Drawn("").Assignment.ToArray(), Drawn("%").Assignment);
        Drawn(" kg").Notes.Mentions("12 of them in 12 rows");

        var former = Drawn("%", "share");
        SpaceFile.Write(scratch.At("space.json"), former.Space).OrThrow();
        Assert.Equal(former.Space.Fingerprint, SpaceFile.Read(scratch.At("space.json")).OrThrow().Fingerprint);
        Assert.Equal(12, former.Balance.Length);
    }

    [Fact]
    public void Words_that_are_nearly_all_different_are_never_silently_categories()
    {
        Result<Trial> With(int levels, string form) => Cells.With(Z, (_, line) => string.Format(null, form, line % levels)).Read();
        With(120, "id{0}").Refused(Cause.InvalidData, "'z'", "120 of them in 125 rows");
        With(100, "id{0}").OrThrow().Notes.Mentions("'z'", "100 of them in 125 rows");
        With(30, "{0} kg").OrThrow().Notes.Mentions("'z' seems to hold measurements");
        Assert.DoesNotContain(With(63, "pair {0}").OrThrow().Notes, note => note.Contains("of them in", StringComparison.Ordinal));
    }
}
