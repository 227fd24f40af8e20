using System.Globalization;
using System.IO.Compression;
using System.Text;
using Crt.IO;
using static Crt.Tests.Files.Reading;

namespace Crt.Tests.Files;

public class DelimitedTests
{
    private static readonly Dictionary<string, Func<string>> Forms = new()
    {
        ["semicolons and decimal commas"] = () => Text(Cells, ";").Replace('.', ','),
        ["quoted decimal commas"] = () => Text(Cells.Select(row => row.Select(cell => $"\"{cell.Replace('.', ',')}\""))),
        ["tabs and CRLF"] = () => Text(Cells, "\t", "\r\n"),
        ["CR and no last line end"] = () => Text(Cells, ",", "\r").TrimEnd(),
        ["blank rows"] = () => "\n,,,,\n" + Text(Cells, ",", "\n\n , ,,,\n") + "\x1A",
        ["a title"] = () => "Trial data, exported; by site\n\n" + Text(Cells),
        ["a title with a stray quote"] = () => "Children under 5'2\" tall\n" + Text(Cells),
        ["inches in an unused column"] = () =>
            Text(Cells.Select((row, r) => row.Append(r == 0 ? "height" : r is 5 or 9 ? "5'10\"" : ""))),
        ["a sep line"] = () => "sep=;\r\n" + Text(Cells, ";"),
        ["spaces and upper case"] = () => Text(Cells.Select(row => row.Select(cell => $" {cell.ToUpperInvariant()}\u00A0"))),
        ["spaces around quotes"] = () => Text(Cells.Select(row => row.Select(cell => $" \"{cell}\" "))),
        ["row names"] = () => Text(Cells.Select((row, r) => row.Prepend(r == 0 ? "\"\"" : $"\"{r}\""))),
        ["row names without a header"] = () => Text(Cells.Select((row, r) => r == 0 ? row : row.Prepend($"{r}")), "\t"),
        ["trailing separators"] = () => Text(Cells.Select((row, r) => r == 0 ? row : [.. row, ""])),
        ["an unused column of anything"] = () =>
            Text(Cells.Select((row, r) => row.Append(r == 0 ? "remark" : "\"a, \"\"b\"\";\nc\""))),
        ["exponents and true minus signs"] = () =>
            Text(Cells.With(X, (cell, _) => cell.Replace('-', '\u2212')).With(Y, (cell, _) => cell + "E+00")),
    };

    public static TheoryData<string> FormNames => [.. Forms.Keys];

    [Theory, MemberData(nameof(FormNames))]
    public void Other_forms_give_the_clean_file_s_rows(string form) => Read(Forms[form]()).IsClean();

    [Theory]
    [InlineData("utf-8", true), InlineData("utf-16", true), InlineData("utf-16", false), InlineData("utf-16BE", true)]
    [InlineData("utf-16BE", false), InlineData("utf-32", true), InlineData("latin1", false)]
    public void Encodings_give_the_same_names(string name, bool mark)
    {
        var encoding = Encoding.GetEncoding(name);
        var text = Text(Cells).Replace("site", "école", StringComparison.Ordinal)
            .Replace("s1,", "Zürich,", StringComparison.Ordinal);
        byte[] bytes = [.. mark ? encoding.GetPreamble() : [], .. encoding.GetBytes(text)];
        var trial = Read(bytes, Samples.Columns with { Cluster = "École" }).IsClean();
        Assert.Contains(trial.Clusters, cluster => cluster.Id == "Zürich");
        Assert.Equal(name == "latin1", trial.Notes.Any(note => note.Contains("Windows-1252", StringComparison.Ordinal)));
    }

    /// <summary>Clusters s1 and s2 get ids that differ only in bytes that the encoding does not allow.</summary>
    [Theory]
    [InlineData("utf-8", "", false, "E4", "F6"), InlineData("utf-8", "", true, "E4", "F6")]
    [InlineData("utf-8", "utf-8", false, "81", "8D"), InlineData("us-ascii", "us-ascii", false, "E4", "F6")]
    [InlineData("us-ascii", "shift_jis", false, "8540", "8541"), InlineData("utf-16", "", true, "00DC", "01DC")]
    [InlineData("utf-16BE", "", false, "DC00", "DC01"), InlineData("utf-32", "", true, "00001100", "01001100")]
    public void Different_bytes_are_different_ids(string written, string named, bool mark, string first, string second)
    {
        var encoding = Encoding.GetEncoding(written);
        byte[] Id(string id) =>
            id is "s1" or "s2" ? [.. encoding.GetBytes("M"), .. Convert.FromHexString(id == "s1" ? first : second)] : encoding.GetBytes(id);
        IEnumerable<byte> Line(string[] row) => [.. Id(row[Site]), .. encoding.GetBytes("r," + Text([row[1..]]))];
        byte[] bytes = [.. mark ? encoding.GetPreamble() : [], .. Cells.SelectMany(Line)];
        Read(bytes, Samples.Columns with { Cluster = "siter", Encoding = named }).IsClean().Notes.Mentions("--encoding");
    }

    [Fact]
    public void Ids_that_lost_a_character_earlier_get_a_note() =>
        Cells.With(Site, (id, _) => id == "s1" ? "M\uFFFDller" : id).Read().IsClean().Notes.Mentions("may have become one");

    [Fact]
    public void Another_code_page_can_be_named()
    {
        var text = Text(Cells).Replace("site", "школа", StringComparison.Ordinal);
        var bytes = CodePagesEncodingProvider.Instance.GetEncoding(1251)!.GetBytes(text);
        Read(bytes, Samples.Columns with { Cluster = "школа", Encoding = "windows-1251" }).IsClean();
    }

    [Fact]
    public void Gzip_is_read_and_a_truncated_one_is_refused()
    {
        var packed = Gzip(stream => stream.Write(Encoding.UTF8.GetBytes(Text(Cells))));
        Read(packed).IsClean();
        Read([.. packed, .. new byte[512]]).IsClean();
        Assert.All(Enumerable.Range(2, packed.Length - 2), length =>
            Read(packed[..length]).Refused(Cause.InvalidFile, "cut short"));
    }

    [Fact]
    public void Gzip_of_several_members_is_read_to_its_end()
    {
        var text = Encoding.UTF8.GetBytes(Text(Cells));
        byte[] packed = [.. Gzip(stream => stream.Write(text.AsSpan()[..700])), .. Gzip(stream => stream.Write(text.AsSpan()[700..]))];
        Read(packed).IsClean();
        Assert.All([1, 8, 30], cut => Read(packed[..^cut]).Refused(Cause.InvalidFile, "cut short"));
    }

    [Theory]
    [InlineData("1,234", "17", ",", null), InlineData("1.234", "17", ";", null), InlineData("1,234", "0.5", ",", null)]
    [InlineData("1,234", "0,5", ";", 1.234), InlineData("1.234", "17", ",", 1.234)]
    [InlineData("1,234", "12,345.5", ",", 1234.0), InlineData("1.234", "12.345,5", ";", 1234.0)]
    [InlineData("1 234,5", "17", ";", 1234.5), InlineData("1,234,567", "17", ",", 1234567.0)]
    public void A_mark_that_could_be_either_is_settled_by_the_column_or_by_the_user(
        string first, string others, string separator, double? expected)
    {
        var text = Text(Cells.With(Y, (_, line) => $"\"{(line == 2 ? first : others)}\""), separator);
        var columns = Samples.Columns with { Covariates = [] };
        if (expected is null)
        {
            Read(text, columns).Refused(Cause.Ambiguous, "line 2", first, "--decimal");
        }

        Assert.Equal(
            expected ?? (first.Contains(',') ? 1234 : 1.234),
            Read(text, expected is null ? columns with { DecimalMark = DecimalMark.Point } : columns).OrThrow().Outcome[0]);
    }

    [Fact]
    public void Numbers_are_parsed_exactly()
    {
        var random = new Random(3);
        for (var count = 0; count < 20_000; count++)
        {
            var number = (random.NextDouble() - 0.5) * Math.Pow(10, random.Next(-8, 18));
            var text = number.ToString($"F{random.Next(0, 18)}", CultureInfo.InvariantCulture);
            Assert.NotEqual(NumberForm.NotANumber, NumberText.Parse(text, out var value));
            Assert.Equal(double.Parse(text, CultureInfo.InvariantCulture), value);
        }

        Assert.All(["", "-", ".", "1.2.3", "1,23,4", "--1", "1e", "12 3", "0x10", "1_000", "5%", "-+1", "e5"], text =>
            Assert.Equal(NumberForm.NotANumber, NumberText.Parse(text, out _)));
    }

    [Theory]
    [InlineData(Y, "tall", "'tall'"), InlineData(X, "<0.1", "--categorical"), InlineData(Y, "Inf", "infinite")]
    [InlineData(X, "-1e999", "infinite"), InlineData(Y, "1,5,0", "7 fields"), InlineData(Site, "", "cluster id")]
    [InlineData(Arm, "NA", "treatment"), InlineData(Y, "\"3", "quote"), InlineData(X, "\"0,5\"", "one decimal mark")]
    public void A_bad_cell_is_named_by_line(int column, string cell, string word) =>
        Cells.With(column, (old, line) => line == 40 ? cell : old).Read().Refused(Cause.InvalidData, "line 40", word);

    [Fact]
    public void Two_unclosed_quotes_do_not_swallow_the_rows_between_them() =>
        Read(Text(Cells.Select((row, r) => row.Append(r == 0 ? "remark" : r is 5 or 9 ? "\"late" : ""))))
            .Refused(Cause.InvalidData, "line 6", "quote");

    [Fact]
    public void Files_that_are_no_trial_are_refused()
    {
        Read("").Refused(Cause.InvalidData, "empty");
        Read("site,arm,x,z,y\n").Refused(Cause.InvalidData, "no rows");
        Read(Text(Cells)[..^12]).Refused(Cause.InvalidData, $"line {Cells.Length}", "fields");
        Read([0x89, 0x50, 0x4E, 0x47, 0, 0, 0, 13, 1, 2, 3]).Refused(Cause.InvalidFile, "not delimited text");
        Cells.Read(Samples.Columns with { Cluster = "sites" }).Refused(Cause.UnknownName, "Did you mean 'site'");
        Cells.Read(Samples.Columns with { Covariates = ["x", "Y"] }).Refused(Cause.InvalidOption, "twice");
        Read(Text(Cells.Select(row => row.Append(row[Y])))).Refused(Cause.Ambiguous, "more than one column 'y'");
        TrialFile.Read(Repository.Fixture(""), Samples.Columns).Refused(Cause.InvalidFile, "folder");
    }

    [Fact]
    public void Input_past_a_limit_is_refused()
    {
        var header = Encoding.UTF8.GetBytes("site,arm,x,z,y\n");
        byte[] Endless(byte filler) => Gzip(stream => stream.Write([.. header, .. Enumerable.Repeat(filler, 40_000_000)]));
        Read(Endless((byte)'a')).Refused(Cause.LimitExceeded, "line 2");
        Read(Endless((byte)'\n')).Refused(Cause.LimitExceeded, "blank rows");
        Read(Endless((byte)',')).Refused(Cause.LimitExceeded, "columns");
        static string[] Row(int row) => row == 0 ? Cells[0] : [$"{row % 10}", $"{row % 2}", $"id{row}", "0", $"{row}"];
        Read(Text(Enumerable.Range(0, 600).Select(Row)), Samples.Columns with { Categorical = ["x"] })
            .Refused(Cause.LimitExceeded, "500 categories");
    }

    private static byte[] Gzip(Action<Stream> write)
    {
        var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Fastest))
        {
            write(gzip);
        }

        return packed.ToArray();
    }
}
