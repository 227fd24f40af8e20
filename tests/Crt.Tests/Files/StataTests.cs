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
