using System.Diagnostics;
using Crt.IO;

namespace Crt.Tests.Files;

public class PathTests
{
    [Fact]
    public void A_pattern_gives_the_files_that_match_in_order_and_a_plain_path_is_left_alone()
    {
        using var scratch = new Scratch();
        Array.ForEach(["2.shard", "10.shard", "1.shard", "1.shard.old", "1.log"], name => scratch.Write(name, ""));
        Directory.CreateDirectory(scratch.At("3.shard"));
        Assert.Equal(["1.shard", "10.shard", "2.shard"], Wildcards.Expand(scratch.At("*.shard")).Select(Path.GetFileName));
        Assert.Equal([scratch.At("1.shard"), scratch.At("2.shard")], Wildcards.Expand(scratch.At("?.shard")));
        Assert.Equal(["absent.shard"], Wildcards.Expand("absent.shard"));
        Assert.All(["*.csv", "absent/*.shard"], pattern => Assert.StartsWith(
            "No file matches",
            Assert.Throws<ProblemException>(() => Wildcards.Expand(scratch.At(pattern))).Message,
            StringComparison.Ordinal));
    }

    [Theory]
    [InlineData(@"C:\data\trial.csv", @"C:\data\trial.csv"), InlineData("", "\"\""), InlineData("age>60", "\"age>60\"")]
    [InlineData("O'Brien's", "\"O'Brien's\""), InlineData(@"C:\my data\", @"""C:\my data\\""")]
    [InlineData("a \"b\"", "\"a \"\"b\"\"\""), InlineData(@"a\""b", @"""a\\""""b""")]
    public void A_word_for_Windows_is_in_double_quotes_if_it_needs_any(string word, string quoted) =>
        Assert.Equal(quoted, SafeText.WindowsWord(word));

    [SkippableFact]
    public void A_hang_up_leaves_no_unfinished_file()
    {
        Needs.That(OperatingSystem.IsLinux(), "needs GNU env");
        using var scratch = new Scratch();
        string[] endless =
            ["simulate", "study1-1", "--replicates", "1e9", "--threads", "1", "--save-replicates", scratch.At("r.csv")];
        using var process = Process.Start("env", ["--default-signal=HUP", "dotnet", Shell.CrtDll, .. endless]);
        try
        {
            Assert.True(SpinWait.SpinUntil(() => Directory.GetFiles(scratch.Folder).Length > 0, TimeSpan.FromMinutes(1)));
            Shell.Run("sh", ["-c", $"kill -HUP {process.Id}"]).Text();
            Assert.True(process.WaitForExit(TimeSpan.FromMinutes(1)));
            Assert.Empty(Directory.GetFiles(scratch.Folder));
        }
        finally
        {
            process.Kill();
        }
    }
}
