using System.Buffers.Binary;
using System.Text;
using Crt.IO;
using static Crt.Tests.Files.Reading;

namespace Crt.Tests.Files;

public class StataTests
{
    private static readonly TrialColumns Columns = new("site", "arm", "yy") { Covariates = ["xx", "zz", "coded", "region"] };

    [Theory]
    [InlineData("haven-8.dta"), InlineData("haven-14.dta")]
    public void Value_labels_long_strings_and_extended_missing_values_are_read(string name) => Check(Repository.Fixture(name));

    [Theory]
    [InlineData(105), InlineData(108), InlineData(120), InlineData(121)]
    public void The_oldest_and_newest_releases_are_read(int release)
    {
        var trial = TrialFile.Read(Repository.Fixture($"release-{release}.dta"), Columns.WithCovariates("xx", "zz")).IsClean();
        Assert.Equal(Samples.Fixture().Clusters.Select(cluster => cluster.Id), trial.Clusters.Select(cluster => cluster.Id));
        Assert.Equal(release != 105, trial.Notes.Any(note => note.Contains("'Treated' (1) was taken as treated", StringComparison.Ordinal)));
    }

    [Fact]
    public void Release_105_has_short_labels_and_a_missing_value_of_its_own()
    {
        string[][] cells = [.. StataFile.Cells.With(Arm, (arm, _) => arm == "1" ? "-2" : "300"), ["1", "300", "0", "0", ""]];
        cells[^1][Arm] = Array.Find(cells[1..^1], row => row[Site] == "1")![Arm];
        var file = new StataFile(cells, 105).Labelled("x", (7, "Seven")).Labelled("arm", (-2, "Treated"), (300, "Controls"));
        var notes = Read(file.Bytes()).IsClean().Notes;
        notes.Mentions("'Treated' (-2) was taken as treated and 'Controls' (300)");
        notes.Mentions("Dropped 1 row");
        Read(file.Bytes()[..^3]).Refused(Cause.InvalidFile, "cut short");
    }

    [Fact]
    public void An_alias_takes_no_room_and_is_refused_only_where_it_is_used()
    {
        string[][] cells = [.. StataFile.Cells.Select((row, r) => row.Prepend(r == 0 ? "id" : "").ToArray())];
        var file = new StataFile(cells, 120) { Alias = "id" }.Bytes();
        Read(file).IsClean();
        Read(file, Samples.Columns.WithCovariates("id")).Refused(Cause.InvalidData, "'id' is an alias", "frunalias id");
    }

    [Theory]
    [InlineData("122", "only 105 to 121"), InlineData("1x0", "release is unknown"), InlineData("118", "type is unknown")]
    public void A_release_that_does_not_fit_the_file_is_refused(string release, string words)
    {
        var file = new StataFile(StataFile.Cells, 120) { Alias = "z" }.Bytes();
        Encoding.ASCII.GetBytes(release).CopyTo(file, "<stata_dta><header><release>".Length);
        Read(file).Refused(Cause.InvalidFile, words);
    }

    [Fact]
    public void Long_ids_that_differ_only_after_a_zero_byte_stay_apart()
    {
        var file = File.ReadAllBytes(Repository.Fixture("release-120.dta"));
        for (var at = file.AsSpan().IndexOf("<strls>"u8); at < file.Length - 20; at++)
        {
            // The 20 bytes before a string say that it is binary, and then give its length.
            if (file.AsSpan(at).StartsWith("GSO"u8) && file[at + 15] == 129)
            {
                file[at + 20] = 0;
            }
        }

        var trial = Read(file, Columns.WithCovariates("xx", "zz")).IsClean();
        Assert.All(trial.Clusters, cluster => Assert.Equal('\0', cluster.Id[0]));
    }

    [SkippableFact]
    public void Files_that_R_writes_are_read_or_get_a_recipe_that_works()
    {
        var rscript = Needs.R("haven", "foreign");
        using var scratch = new Scratch();
        var utf8 = new Dictionary<string, string> { ["LC_ALL"] = "C.UTF-8" };
        Shell.Run(rscript, ["make-files.R", scratch.Folder, "all"], Repository.Fixture(""), utf8).Text();
        var files = Directory.GetFiles(scratch.Folder, "*.dta");
        var releases = files.Select(File.ReadAllBytes).Select(bytes => bytes[0] == '<' ? 110 + bytes[30] - '0' : bytes[0]);
        Assert.Equal([110, 113, 114, 115, 117, 118, 119], releases.Distinct().Order());
        Array.ForEach(files, Check);
        Assert.All(["write.csv", "write.csv2", "write.table"], name =>
            TrialFile.Read(scratch.At(name), Samples.Columns).IsClean());
        foreach (var name in new[] { "trial.sav", "trial.xpt", "trial.sas7bdat", "trial.rds", "trial.RData" })
        {
            var read = TrialFile.Read(new MemoryStream(File.ReadAllBytes(scratch.At(name))), name, Samples.Columns);
            var message = Assert.IsType<Refusal<Trial>>(read).Problem.Message;
            Shell.Run("sh", ["-c", message[message.IndexOf("Rscript", StringComparison.Ordinal)..]], scratch.Folder).Text();
            TrialFile.Read(scratch.At("trial.csv"), Samples.Columns).IsClean();
            File.Delete(scratch.At("trial.csv"));
        }
    }

    /// <summary>R writes neither big-endian files nor every storage type, so this one is laid out here, as release 114.</summary>
    [Fact]
    public void Big_endian_files_and_every_storage_type_are_read()
    {
        static byte[] Big(long value, int length) => BitConverter.GetBytes(BinaryPrimitives.ReverseEndianness(value))[^length..];
        static byte[] Row(int site, int arm, int x, float y) =>
            [.. Big(site, 4), .. Big(arm, 1), .. Big(x, 2), .. Big(BitConverter.SingleToInt32Bits(y), 4)];
        byte[] file =
        [
            114, 1, 1, 0, .. Big(4, 2), .. Big(4, 4), .. new byte[99],
            253, 251, 252, 254,
            .. new[] { "site", "arm", "x", "y" }.SelectMany(name => Encoding.ASCII.GetBytes(name.PadRight(33, '\0'))),
            .. new byte[10 + 4 * (49 + 33 + 81) + 5],
            .. Row(-70_000, 0, -300, 1.5f),
            .. Row(2, 1, 32_740, -2.25f),
            .. Row(2, 1, 32_767, 4),
            .. Row(2, 1, 0, 1.71e38f),
        ];
        var trial = Read(file, Samples.Columns with { Covariates = ["x"] }).OrThrow();
        Assert.Equal([new Cluster("-70000", false, 1, ""), new Cluster("2", true, 2, "")], trial.Clusters.ToArray());
        Assert.Equal([1.5, -2.25, 4], trial.Outcome.ToArray());
        Assert.Equal([-300, 32_740, 16_220], trial.Covariates[0].Values.ToArray());

        Big(4_000_000_000, 4).CopyTo(file, 6);
        Read(file, Samples.Columns with { Covariates = [] }).Refused(Cause.LimitExceeded, "rows");
    }

    [Fact]
    public void The_treated_arm_can_be_named_by_code_or_by_label() =>
        Assert.All(["1", "intervention"], value =>
            TrialFile.Read(Repository.Fixture("haven-14.dta"), Columns with { Treated = value }).IsClean());

    private static void Check(string path)
    {
        var trial = TrialFile.Read(path, Columns).IsClean();
        Assert.Equal(
            ["xx", "zz", "coded=Ost", "coded=Süd", "region=Ost", "region=Süd"],
            trial.Covariates.Select(covariate => covariate.Name));
        Assert.Equal(trial.Covariates[3].Values.ToArray(), trial.Covariates[5].Values);
        trial.Notes.Mentions("'Intervention' (1) was taken as treated");
        trial.Notes.Mentions("Dropped 3 rows");
    }
}
