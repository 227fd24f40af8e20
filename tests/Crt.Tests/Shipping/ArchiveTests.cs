using System.Buffers.Binary;
using System.Globalization;
using System.Text;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using static Crt.Tests.Shipping.UnpackedArchives;

namespace Crt.Tests.Shipping;

[Collection(nameof(FreshClone))]
public class ArchiveTests(FreshClone clone, UnpackedArchives archives) : IClassFixture<UnpackedArchives>
{
    public static TheoryData<string> Runnable => [Linux, Arm, Windows];

    [SkippableTheory, MemberData(nameof(Runnable)), InlineData(Mac)]
    public void An_archive_has_its_checksum_its_own_runtime_and_the_licences(string platform)
    {
        var folder = archives.Folder(platform);
        Assert.All(["*coreclr.*", "libSkiaSharp.*", "LICENSE", "dotnet-LICENSE.txt", "LiberationSans-LICENSE.txt"], pattern =>
            Assert.NotEmpty(Directory.GetFiles(folder, pattern)));
        Assert.All(["ilgpu", "skiasharp", "mathnet.numerics"], package =>
            Assert.NotEmpty(Directory.GetFiles(Path.Combine(folder, "licences", package), "*", SearchOption.AllDirectories)));

        var archive = new FileInfo(clone.Archive(platform));
        var verified = Shell.Run("sha256sum", ["--check", "SHA256SUMS"], archive.DirectoryName).Text();
        Assert.Contains(archive.Name, verified, StringComparison.Ordinal);
    }

    /// <summary>Nothing in an archive is linked on the machine that builds it, so that machine's glibc must not show.</summary>
    [SkippableTheory, InlineData(Linux), InlineData(Arm)]
    public void An_archive_for_Linux_needs_no_glibc_newer_than_the_manual_says(string platform)
    {
        var needed = Directory.GetFiles(archives.Folder(platform))
            .Select(File.ReadAllBytes)
            .Where(content => content is [0x7F, (byte)'E', (byte)'L', (byte)'F', ..])
            .SelectMany(content => Regex.Matches(Encoding.Latin1.GetString(content), @"\0GLIBC_2\.(\d+)"))
            .Max(version => int.Parse(version.Groups[1].Value, CultureInfo.InvariantCulture));
        Assert.Contains($"glibc 2.{needed} or later", File.ReadAllText(Repository.At("docs/install.md")), StringComparison.Ordinal);
    }

    /// <summary>It cannot be run here. macOS on Arm64 runs no program that lacks a signature, if only an ad hoc one.</summary>
    [SkippableFact]
    public void The_program_for_macOS_is_a_signed_Arm64_executable()
    {
        const uint MachO64 = 0xFEEDFACF, Arm64 = 0x0100000C, CodeSignature = 0x1D;
        var image = File.ReadAllBytes(Path.Combine(archives.Folder(Mac), "crt"));
        uint Word(int offset) => BinaryPrimitives.ReadUInt32LittleEndian(image.AsSpan(offset));
        Assert.Equal((MachO64, Arm64), (Word(0), Word(4)));

        // The header counts the load commands at byte 16. They follow from byte 32, each starting with its kind and length.
        List<uint> kinds = [];
        for (var offset = 32; kinds.Count < Word(16); offset += (int)Word(offset + 4))
        {
            kinds.Add(Word(offset));
        }

        Assert.Contains(CodeSignature, kinds);
    }

    [SkippableTheory, MemberData(nameof(Runnable))]
    public void A_simulated_trial_matches_lme4_and_clubSandwich_and_is_drawn(string platform)
    {
        MatchReference(platform, Repository.Fixture("uneven.json"), Repository.Fixture(""), "--plot", "plot.png");
        var picture = File.ReadAllBytes(Path.Combine(archives.Folder(platform), "plot.png"));
        Assert.Equal("PNG"u8, picture.AsSpan(1, 3));
        Assert.InRange(picture.Length, 50_000, 1_000_000);
    }

    [SkippableTheory, MemberData(nameof(Runnable))]
    public void A_real_trial_matches_lme4_and_clubSandwich(string platform) =>
        MatchReference(platform, Needs.Shared("reference/tassh.json"), Needs.Shared(""));

    [SkippableTheory, MemberData(nameof(Runnable))]
    public void A_shard_merges_with_one_from_this_build_to_the_whole_simulation(string platform)
    {
        NeedOpenSsl(platform);
        string[] run = ["simulate", "study2-1", "--replicates", "256", "--variance", "cr2"];
        var folder = archives.Folder(platform);
        archives.Crt(platform, [.. run, "--shard", "1/2", "--out", "1.shard"]).Text();
        Shell.Crt([.. run, "--shard", "2/2", "--out", Path.Combine(folder, "2.shard")]).Text();
        Assert.Equal(
            Shell.Crt([.. run, "--format", "json"]).Json()["results"]!.ToJsonString(),
            archives.Crt(platform, "merge", "*.shard", "--format", "json").Json()["results"]!.ToJsonString());
    }

    [SkippableTheory, MemberData(nameof(Runnable))]
    public void A_seed_gives_the_same_constrained_allocation(string platform)
    {
        NeedOpenSsl(platform);
        string[] randomize =
        [
            "randomize", "examples/clinics.csv", "--cluster", "clinic", "--balance", "patients,baseline,setting",
            "--seed", "5", "--format", "csv",
        ];
        var allocation = archives.Crt(platform, randomize).Text();
        Assert.Equal(Shell.Crt(randomize).Text(), allocation);
    }

    private void MatchReference(string platform, string path, string dataFolder, params string[] more)
    {
        var reference = JsonNode.Parse(File.ReadAllText(path))!;
        var copy = Path.Combine(archives.Folder(platform), "données.csv");
        File.Copy(Path.Combine(dataFolder, reference.Text("file")), copy, overwrite: true);
        string[] analyze =
        [
            "analyze", "données.csv", "--estimator", "all", "--variance", "cr2", "--centering", "fixed", "--format", "json",
            "--cluster", reference.Text("cluster"), "--treatment", reference.Text("treatment"),
            "--outcome", reference.Text("outcome"),
            "--covariates", string.Join(',', reference["covariates"]!.AsArray().Select(name => (string)name!)),
        ];
        var results = archives.Crt(platform, [.. analyze, .. more]).Json()["results"]!.AsArray()
            .ToDictionary(row => row.Text("estimator"));
        var expected = reference["ml"]!.AsArray().Where(row => row.Get("cr2Df") is not null).ToArray();
        Assert.InRange(expected.Length, 3, results.Count);
        foreach (var row in expected)
        {
            var estimator = row.Text("estimator");
            Assert.All([("estimate", "estimate"), ("cr2", "se"), ("cr2Df", "df")], ((string Theirs, string Ours) field) =>
                Close.Relative(
                    row.Get(field.Theirs)!.Value, results[estimator].Get(field.Ours), 1e-5, $"{estimator} {field.Ours}"));
        }
    }
}
